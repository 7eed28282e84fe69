#!/usr/bin/env node
import { CommanderError } from 'commander';
import { EXIT, errorText, exitCodeOfError, note } from './output';
import { createProgram } from './program';

const LINGER_MS = 1_000;

// A reader such as `head` may leave early.
process.stdout.on('error', (error: NodeJS.ErrnoException) => {
  if (error.code !== 'EPIPE') throw error;
});

createProgram()
  .parseAsync()
  .catch((error: Error) => {
    if (error instanceof CommanderError) {
      process.exitCode = error.exitCode === 0 ? EXIT.ok : EXIT.usage;
      return;
    }
    note(errorText(error));
    process.exitCode = exitCodeOfError(error);
    // A failed worker can leave the SDK's threads running, and a supervisor restarts only a process that has ended.
    setTimeout(() => process.exit(), LINGER_MS).unref();
  });
