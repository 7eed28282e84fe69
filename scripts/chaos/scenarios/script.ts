import { ITEMS } from '../archive';
import type { Case, CaseBuilder } from '../cases';
import type { Scenario } from '../runner';
import type { SeededRandom } from '../seeded-random';

type Play = Scenario['play'];
/** `round` counts the scenarios of this kind, so that even a short run takes each of their variants in turn. */
export type Script = (builder: CaseBuilder, random: SeededRandom, round: number) => Play;

/** ELO can be made to refuse the write of these, and a person can change them. */
export const CONTESTED: string[] = ['A', 'name', 'place', 'objekte/A', ITEMS, 'AMOUNT', 'DUE'];

export const inTurn = <const T>(round: number, variants: T[]): T => variants[round % variants.length] as T;
export const several = <T>(count: number, make: () => T): T[] => Array.from({ length: count }, make);
/** These fields and perhaps one more. */
export const around = (builder: CaseBuilder, random: SeededRandom, ...fields: string[]): string[] => [
  ...new Set([...fields, random.pick(builder.editable)]),
];
export const counter = (builder: CaseBuilder, random: SeededRandom): Case =>
  builder.count(random.pick(['count', 'number']));
