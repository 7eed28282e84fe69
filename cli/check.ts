import { type ConfigProblem, formatProblem, loadConfig } from '../config';
import { checkBlobStore, checkOnline } from '../diagnostics/check-online';
import { EXIT, note, print } from './output';

export async function runCheck(flags: { config: string; online?: boolean }): Promise<number> {
  const config = await loadConfig(flags.config);
  const blobProblems = flags.online ? await checkBlobStore(config, flags.config) : [];
  const problems: ConfigProblem[] = [
    ...config.notices,
    ...blobProblems,
    ...(flags.online ? await checkOnline(config, flags.config) : []),
  ];
  for (const problem of problems) note(formatProblem(problem));

  const count = (severity: ConfigProblem['severity']): number => problems.filter((p) => p.severity === severity).length;
  const { forms, connections, sources } = config;
  const faults = [
    ...(count('error') > blobProblems.length ? ['does not fit ELO'] : []),
    ...(blobProblems.length > 0 ? ['has a blob store that does not work'] : []),
  ];
  const summary = faults.join(' and ') || `is valid${flags.online ? ' and fits ELO' : ''}`;
  print(
    `${flags.config} ${summary}. Forms: ${forms.size}, connections: ${connections.size}, sources: ${sources.size}, ` +
      `errors: ${count('error')}, warnings: ${count('warning')}.`,
  );
  return count('error') > 0 ? EXIT.usage : EXIT.ok;
}
