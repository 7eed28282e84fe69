import { readFileSync } from 'node:fs';
import { Command, InvalidArgumentError, Option } from 'commander';
import { packageFile } from '../adapters/package-files';
import { STATUSES } from '../contract/report';

/** A subcommand's module is loaded when it runs, so that `submit` does not wait for the worker's modules. */
const LOAD = {
  adopt: () => import('./adopt.js'),
  check: () => import('./check.js'),
  database: () => import('./database.js'),
  dev: () => import('./dev.js'),
  eval: () => import('./eval.js'),
  init: () => import('./init.js'),
  notifications: () => import('./notifications.js'),
  operate: () => import('./operate.js'),
  overview: () => import('./overview.js'),
  preview: () => import('./preview.js'),
  probe: () => import('./probe.js'),
  servers: () => import('./servers.js'),
  submissions: () => import('./submissions.js'),
  unfiled: () => import('./unfiled.js'),
};

/** Takes a subcommand's arguments and flags, and resolves to its exit code. */
type Action = (...args: never[]) => Promise<number>;

const CONFIG = ['-c, --config <file>', 'the configuration', 'pilcrow.yml'] as const;
const FOUND_CONFIG = [
  '-c, --config <file>',
  'the configuration (default: pilcrow.yml, or else that of "pilcrow dev")',
] as const;
const JSON_OUTPUT = ['--json', 'print JSON'] as const;
const DATA = ['--data <file>', "the form's fields as a JSON object"] as const;
const USER = ['--user <file>', 'the user as a JSON object'] as const;
const FORM_FILTER = ['--form <form>', 'only submissions of this form'] as const;
const CODE_FILTER = ['--code <code>', 'only submissions with this code'] as const;
const STEP_FILTER = ['--step <step>', 'only submissions whose cause is in this step'] as const;
const INCOMPLETE_FILTER = ['--incomplete', 'the submissions that ended with work left'] as const;
const NO_WAIT = ['--no-wait', 'return without waiting for the outcome'] as const;
const ATTACH = ['--attach <file>', 'a file, or FIELD=FILE; may be repeated', collect] as const;

export function createProgram(): Command {
  const program = new Command('pilcrow')
    .description('Files form submissions into ELO, exactly once, on Temporal.')
    .version(JSON.parse(readFileSync(packageFile('package.json'), 'utf8')).version)
    // Otherwise a subcommand's value of "-V" would print the version.
    .enablePositionalOptions()
    .exitOverride()
    .showHelpAfterError('Run it with --help to see its usage.');

  const command = <Name extends string>(
    usage: string,
    description: string,
    load: () => Promise<Record<NoInfer<Name>, Action>>,
    action: Name,
  ): Command =>
    program
      .command(usage)
      .description(description)
      .action(async (...args) => {
        process.exitCode = await (await load())[action](...(args as never[]));
      });

  program.commandsGroup('Running:');
  command('init [folder]', 'write a starter configuration', LOAD.init, 'runInit');
  command('dev', 'run Temporal, the ELO sandbox and a worker until Ctrl-C', LOAD.dev, 'runDev')
    .option('-c, --config <file>', 'the configuration (default: pilcrow.yml, or else the example)')
    .option('--seed <file>', "the sandbox's seed (default: sandbox.yml beside the configuration, or else the example)")
    .option('--temporal-port <port>', "Temporal's port", port, 7233)
    .option('--ui-port <port>', "the Temporal UI's port", port, 8233)
    .option('--elo-port <port>', "the sandbox's port", port, 9090)
    .option('--adopt', 'take over the blob store and the database, whoever has had them');
  command('worker', 'run a worker until SIGTERM or Ctrl-C', LOAD.servers, 'runWorker')
    .option(...CONFIG)
    .option('--health <address>', 'serve /healthz and /readyz on this port or host:port')
    .option('--metrics <address>', 'serve /metrics on this port or host:port');
  command('adopt', 'take the stores along to another Temporal, namespace or task queue', LOAD.adopt, 'runAdopt')
    .option(...CONFIG)
    .option('--yes', 'confirm');
  command('sandbox', 'run a stand-in for ELO', LOAD.servers, 'runSandbox')
    .option('--seed <file>', 'its users, masks, workflow templates and objects', 'sandbox.yml')
    .option('--port <port>', 'its port; 0 takes a free one', port, 9090)
    .option('--host <address>', 'listen there instead of on 127.0.0.1, as in a container')
    .option('--latency <ms>', 'delay every answer', wholeNumber)
    .option('--data-dir <folder>', 'keep the archive there');
  command('codec-server', 'let the Temporal UI show encrypted payloads', LOAD.servers, 'runCodecServer')
    .option('--listen <address>', 'a port or host:port', '8888')
    .option('--origin <url>', 'the origin of a Temporal UI that may call it; may be repeated', collect);

  program.commandsGroup('Submissions:');
  command('submit <form>', 'submit a form and follow it', LOAD.submissions, 'runSubmit')
    .requiredOption(...DATA)
    .option(...ATTACH)
    .option(...USER)
    .option('--id <id>', 'the same id twice is one submission (default: a random one)')
    .option(...NO_WAIT)
    .option(...JSON_OUTPUT);
  command('status <id>', "show a submission's report", LOAD.submissions, 'runStatus').option(...JSON_OUTPUT);
  command('list', 'list submissions, newest first', LOAD.submissions, 'runList')
    .addOption(statusFilter())
    .option(...FORM_FILTER)
    .option(...CODE_FILTER)
    .option(...STEP_FILTER)
    .option(...INCOMPLETE_FILTER)
    .option('--limit <count>', 'at most this many', wholeNumber)
    .option(...JSON_OUTPUT);
  command('overview', 'show what is blocked, waiting or incomplete, by cause', LOAD.overview, 'runOverview').option(
    ...JSON_OUTPUT,
  );
  for (const [name, description] of Object.entries({
    retry: 'go on with a blocked submission, or redo what an ended one left unfinished',
    skip: 'go on without the blocked step',
    abandon: 'give up a blocked submission',
  })) {
    const operate = command(`${name} [id]`, description, LOAD.operate, 'runCommand');
    operate.option(...NO_WAIT).option(...JSON_OUTPUT);
    if (name === 'retry') {
      operate
        .optionsGroup('With an id:')
        .option('--set <field=value>', "correct a field's value; may be repeated", collect)
        .option('--data <file>', 'correct the fields of this JSON object');
    }
    operate.optionsGroup('In bulk, without an id:').addOption(statusFilter());
    if (name === 'retry') operate.option(...INCOMPLETE_FILTER);
    operate
      .option(...FORM_FILTER)
      .option(...CODE_FILTER)
      .option(...STEP_FILTER)
      .option('--dry-run', 'show what would be done, and change nothing')
      .option('--yes', 'do not ask before abandoning');
  }
  command('unfiled', 'list the files that are not in ELO and whose history has expired', LOAD.unfiled, 'runUnfiled')
    .option(...FOUND_CONFIG)
    .option('--save <folder>', 'copy them there, with a folder for each submission')
    .option('--discard <id>', "remove one submission's files for good")
    .option(...JSON_OUTPUT);

  program.commandsGroup('Entries and notifications:');
  command('reindex <source>', 'read a whole source from ELO again', LOAD.notifications, 'runReindex').option(
    ...JSON_OUTPUT,
  );
  command('entries <source>', "list or search a source's entries", LOAD.database, 'runEntries')
    .option(...FOUND_CONFIG)
    .option('--search <text>', 'only entries that contain this text')
    .option('--limit <count>', 'at most this many', wholeNumber)
    .option(...JSON_OUTPUT);
  command('shared <action> [name] [value]', 'get, set or unset a value of the shared store', LOAD.database, 'runShared')
    .option(...FOUND_CONFIG)
    .option(...JSON_OUTPUT);
  for (const name of ['subscribe', 'unsubscribe']) {
    command(name, `${name} a device, for a section or one entry`, LOAD.notifications, 'runSubscribe')
      .requiredOption('--section <name>', 'the section')
      .option('--entry <key>', 'one entry of it')
      .requiredOption('--subscription <file>', "the browser's push subscription as JSON")
      .addOption(new Option(...USER).makeOptionMandatory(name === 'subscribe'))
      .option(...JSON_OUTPUT);
  }
  command('public-key', 'print the VAPID public key that browsers subscribe with', LOAD.notifications, 'runPublicKey');
  command('reset-push', 'forget a lost VAPID key and every subscription', LOAD.database, 'runResetPush')
    .option(...FOUND_CONFIG)
    .option('--yes', 'confirm');

  program.commandsGroup('Trying things out:');
  command('check', 'check the configuration without changing anything', LOAD.check, 'runCheck')
    .option(...CONFIG)
    .option(
      '--online',
      'also check logins, masks, keys, workflow templates and source paths against ELO, and try the blob store',
    );
  command('probe', 'try what Pilcrow assumes of ELO, in a new folder that is deleted again', LOAD.probe, 'runProbe')
    .option(...CONFIG)
    .requiredOption('--in <path>', 'an existing folder to work in, such as ¶Tests¶Pilcrow')
    .option('--connection <id>', 'the connection, if there are several')
    .option('--mask <mask>', "also write a sample to each of this mask's lines")
    .option('--workflow <template>', 'also start this workflow, look for it and end it')
    .option(...JSON_OUTPUT);
  command('preview <form>', 'show what a submission would write', LOAD.preview, 'runPreview')
    .option(...CONFIG)
    .requiredOption(...DATA)
    .option(...ATTACH)
    .option(...USER)
    .option('--online', "read masks and the key's object from ELO")
    .option(...JSON_OUTPUT);
  command('eval [expression]', 'try one expression', LOAD.eval, 'runEval')
    .option(...DATA)
    .option('--template <text>', 'a Handlebars template')
    .option('--formula <text>', 'a Map formula')
    .option('--insert <text>', 'a text with variable insertion')
    .option('-c, --config <file>', 'take locale, time zone, geocoder and shared values from this configuration')
    .option(...JSON_OUTPUT);

  return program;
}

function statusFilter(): Option {
  return new Option('--status <status>', 'the submissions with this status').choices(STATUSES);
}

function collect(value: string, earlier: string[] = []): string[] {
  return [...earlier, value];
}

function wholeNumber(text: string): number {
  if (!/^\d{1,9}$/.test(text)) throw new InvalidArgumentError('It must be a whole number.');
  return Number(text);
}

function port(text: string): number {
  if (wholeNumber(text) > 65_535) throw new InvalidArgumentError('A port is at most 65535.');
  return Number(text);
}
