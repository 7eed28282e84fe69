export type { Snapshot, SnapshotMap, SnapshotObject } from './archive/snapshot';
export { SandboxError } from './errors';
export { FAULT_KINDS, type Fault, type FaultHandle, type FaultKind, type RandomFaults } from './faults';
export type { Gate, GateOptions } from './gates';
export { readSeed, type Seed, type SeedMask, type SeedObject } from './seed';
export { startSandbox } from './start';
export type { Call, Stats } from './traffic';
export type { ExistingGuid, Faults, Oddities, Sandbox, SandboxOptions } from './types';
