// A test process that is killed runs no hook, so each command that it started watches the channel between them.
process.on('disconnect', () => process.kill(process.pid, 'SIGKILL'));
process.channel?.unref();
