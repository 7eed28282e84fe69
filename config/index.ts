export { loadConfig, parseConfig } from './load';
export { ConfigError, type ConfigProblem, formatProblem } from './problems';
export { resolveStorage } from './storage';
export { readJsonFile } from './syntax/json';
export { decodeText } from './text-file';
export type * from './types';
export { watchConfig } from './watch';
