// Runs before each test file that shares its process with earlier ones. Vitest restores their spies by itself.
import { vi } from 'vitest';

vi.unstubAllEnvs();
vi.unstubAllGlobals();
vi.useRealTimers();
