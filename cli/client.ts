// What the commands that use the client share.
import { connect, type Pilcrow, type Report } from '../client';
import { exitCodeOf, lines, note, oneLine, print, printJson } from './output';
import { reportText, retryingLine, stepLine } from './report-text';

/** Shows each step as it ends, then the outcome. Resolves to the exit code. */
export async function follow(pilcrow: Pilcrow, id: string, json: boolean | undefined): Promise<number> {
  const isWatched = process.stderr.isTTY || !json;
  const report = await pilcrow.wait(id, { onProgress: isWatched ? progressPrinter() : undefined });
  // The steps have been listed as they ended.
  return show(pilcrow, report, { json, withSteps: false });
}

export async function show(
  pilcrow: Pilcrow,
  report: Report,
  style: { json?: boolean; withSteps?: boolean },
): Promise<number> {
  const link = `History: ${await pilcrow.historyUrl(report.id)}`;
  if (style.json) {
    printJson(report);
    note(lines(report.message ? [report.message, link] : [link]));
  } else {
    print(`${reportText(report, style)}\n${link}`);
  }
  return exitCodeOf(report);
}

function progressPrinter(): (report: Report) => void {
  const shown = new Set<string>();
  return ({ steps, retrying = [] }) => {
    // A step is marked as skipped early, but is printed only after the steps before it.
    const next = steps.findIndex(({ status }) => status === 'pending');
    const ended = steps.filter(
      ({ status }, at) => status !== 'pending' && (status !== 'skipped' || next < 0 || at < next),
    );
    for (const line of [...ended.map(stepLine), ...retrying.map(retryingLine)]) {
      if (!shown.has(line)) note(oneLine(line));
      shown.add(line);
    }
  };
}

export async function withClient<T>(use: (pilcrow: Pilcrow) => Promise<T>): Promise<T> {
  const pilcrow = await connect();
  try {
    return await use(pilcrow);
  } finally {
    await pilcrow.close();
  }
}
