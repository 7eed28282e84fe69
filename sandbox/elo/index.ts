export type { Snapshot, SnapshotMap, SnapshotObject } from './archive/snapshot';
export { SandboxError } from './errors';
export { FAULT_KINDS, type Fault, type FaultHandle, type FaultKind, type RandomFaults } from './faults';
export type { Gate, GateOptions } from './gates';
export type { ExistingGuid, Oddities } from './ix/state';
export { type Faults, type Sandbox, type SandboxOptions, startSandbox } from './sandbox';
export { readSeed, type Seed, type SeedMask, type SeedObject } from './seed';
export type { Call, Stats } from './traffic';
