import { type Config, ConfigError, type ConfigProblem, formatProblem, loadConfig } from '../config';
import { fenceWarnings } from '../config/reading/guards';
import { checkBlobStore, checkOnline } from '../diagnostics/check-online';
import { checkPushKeys } from '../diagnostics/check-push-keys';
import { describeAccess } from '../planning/visibility';
import { EXIT, lines, note, oneLine, print } from './output';

export async function runCheck(flags: { config: string; online?: boolean }): Promise<number> {
  let config: Config;
  try {
    config = await loadConfig(flags.config);
  } catch (error) {
    if (!(error instanceof ConfigError)) throw error;
    noteProblems(error.problems);
    return EXIT.usage;
  }
  const blobProblems = flags.online ? await checkBlobStore(config, flags.config) : [];
  const keyProblems = await checkPushKeys(config, flags.config);
  const eloProblems = flags.online ? await checkOnline(config, flags.config) : [];
  const problems: ConfigProblem[] = [
    ...config.notices,
    ...fenceWarnings(config.forms.values()),
    ...blobProblems,
    ...keyProblems,
    ...eloProblems,
  ];
  noteProblems(problems);

  const count = (severity: ConfigProblem['severity']): number => problems.filter((p) => p.severity === severity).length;
  const { forms, connections, sources } = config;
  const faults = [
    ...(hasError(eloProblems) ? ['does not fit ELO'] : []),
    ...(blobProblems.length > 0 ? ['has a blob store that does not work'] : []),
    ...(hasError(keyProblems) ? ['has push keys that do not work'] : []),
  ];
  const summary = faults.join(' and ') || `is valid${flags.online ? ' and fits ELO' : ''}`;
  print(
    `${flags.config} ${summary}. Forms: ${forms.size}, connections: ${connections.size}, sources: ${sources.size}, ` +
      `errors: ${count('error')}, warnings: ${count('warning')}.`,
  );
  for (const section of config.sections.values())
    print(oneLine(`Section "${section.name}": ${describeAccess(section)}.`));
  return count('error') > 0 ? EXIT.usage : EXIT.ok;
}

function hasError(problems: ConfigProblem[]): boolean {
  return problems.some(({ severity }) => severity === 'error');
}

/** As compilers write them, `file:line: error: message`, which editors can follow. */
function noteProblems(problems: ConfigProblem[]): void {
  const labelled = problems.map((problem) => ({ ...problem, message: `${problem.severity}: ${problem.message}` }));
  if (labelled.length > 0) note(lines(labelled.map(formatProblem)));
}
