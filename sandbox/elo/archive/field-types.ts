/** The line types of generation 1 masks, by their names in the seed. */
export const LINE_TYPES = {
  text: 3000,
  date: 3001,
  number: 3002,
  fileReference: 3003,
  isoDate: 3004,
  list: 3005,
  user: 3006,
  thesaurus: 3007,
  numberF0: 3008,
  numberF1: 3009,
  numberF2: 3010,
  numberF4: 3011,
  numberF6: 3012,
  integer: 3013,
  long: 3014,
  float: 3015,
  double: 3016,
  dummy: 3017,
  relation: 3018,
} as const;

export type LineType = keyof typeof LINE_TYPES;

export const TABLE_ONLY_TYPES: LineType[] = ['integer', 'long', 'float', 'double'];

/** The line types of aspects, by their names in the seed: the type of the line, and the type of its values. */
export const ASPECT_TYPES = {
  text: { line: 3100, value: 3 },
  integer: { line: 3113, value: 1 },
  double: { line: 3116, value: 2 },
  isoDate: { line: 3130, value: 4 },
  isoDateTime: { line: 3131, value: 5 },
  status: { line: 3132, value: 6 },
  relation: { line: 3118, value: 7 },
  user: { line: 3106, value: 8 },
  time: { line: 3133, value: 9 },
  fixedPoint: { line: 3134, value: 10 },
} as const;

export type AspectType = keyof typeof ASPECT_TYPES;

/** In the order of their numbers. */
export const CARDINALITIES = ['OPTIONAL', 'MANDATORY', 'MANDATORY_MANY', 'OPTIONAL_MANY'] as const;

export type Cardinality = (typeof CARDINALITIES)[number];
