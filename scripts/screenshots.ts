// Takes the pictures of the operator's guide: an outage in the real Temporal UI, and a value that is corrected there.
import { chromium, type Page } from 'playwright-core';
import which from 'which';
import { packageFile } from '../adapters/package-files';
import { CAUSE_ATTRIBUTES, SEARCH_ATTRIBUTES } from '../contract/names';
import { startExampleStack } from './support/example-stack';
import { runScript } from './support/run-script';
import { EXAMPLE_FIELDS as fields, EXAMPLE_USER as user } from './support/workspace';

const ID = 'expense-1042';
const MISSPELT = 'Muler and ONiel';
const CORRECTION = { fields: { VENDOR: fields.VENDOR } };
/** ELO's error number for an exception in one of its scripts. */
const SCRIPT_ERROR = 6000;
const COLUMNS = [
  'Status',
  'Workflow ID',
  ...[SEARCH_ATTRIBUTES.status, ...Object.values(CAUSE_ATTRIBUTES)].map(({ name }) => name),
];

async function shoot(page: Page, name: string): Promise<void> {
  // The timeline lays itself out a moment after its data has arrived.
  await page.waitForTimeout(1_500);
  await page.screenshot({ path: packageFile('docs', 'images', `${name}.png`) });
}

async function sendUpdate(page: Page, name: string, input: unknown): Promise<void> {
  await page.getByRole('button', { name: 'More Actions' }).last().click();
  await page.getByRole('menuitem', { name: 'Send an Update' }).click();
  const dialog = page.getByRole('dialog');
  await dialog.getByTestId('update-select-button').click();
  await page.getByRole('option', { name }).click();
  const editor = dialog.locator('.cm-content').first();
  await editor.fill(JSON.stringify(input));
  // The editor reformats when it loses the focus, which would move the button from under the click.
  await editor.blur();
  await shoot(page, 'update');
  await dialog.getByRole('button', { name: 'Submit' }).click();
  await dialog.waitFor({ state: 'hidden' });
}

runScript(async (cleanup) => {
  const { temporal, sandbox, pilcrow } = await startExampleStack(cleanup, { uiPort: 0 });
  const executablePath = process.env.PILCROW_CHROMIUM || (await which('chromium'));
  const browser = await chromium.launch({
    executablePath,
    args: ['--disable-background-networking', '--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1'],
  });
  cleanup.add(() => browser.close());
  const page = await browser.newPage({ viewport: { width: 1400, height: 620 }, colorScheme: 'light' });
  const submit = async (id: string, more: object = {}): Promise<string> =>
    (await pilcrow.submit({ id, form: 'newExpense', fields, user, ...more })).id;

  const attachments = ['receipt.pdf', 'guests.txt'].map((name) => ({ name, content: Buffer.from(name) }));
  await pilcrow.wait(await submit('expense-1041'));
  sandbox.faults.add({ kind: 'fail-before', method: 'checkinMap', code: SCRIPT_ERROR });
  const blocked = await pilcrow.wait(await submit(ID, { fields: { ...fields, VENDOR: MISSPELT }, attachments }));

  await sandbox.goDown();
  const waiting = [await submit('expense-1043'), await submit('expense-1044'), await submit('expense-1045')];
  while ((await pilcrow.list({ code: 'elo-unreachable' })).length < waiting.length) await page.waitForTimeout(1_000);
  // The UI keeps the columns that an operator has chosen in the browser.
  const columns = JSON.stringify({ default: COLUMNS.map((label) => ({ label })) });
  await page.addInitScript(`localStorage.setItem('namespace-workflow-table-columns', ${JSON.stringify(columns)})`);
  const query = `${CAUSE_ATTRIBUTES.attention.name} IS NOT NULL`;
  await page.goto(`${temporal.uiUrl}/namespaces/default/workflows?query=${encodeURIComponent(query)}`);
  await page.getByRole('link', { name: ID }).waitFor();
  await shoot(page, 'list');
  await sandbox.comeBack();

  const history = await pilcrow.historyUrl(ID);
  await page.setViewportSize({ width: 1400, height: 1000 });
  await page.goto(history);
  await page.getByRole('tab', { name: 'User Metadata' }).click();
  await shoot(page, 'blocked');

  await sendUpdate(page, 'retry', CORRECTION);
  const { status, sord } = await pilcrow.wait(ID);
  if (status !== 'filed' || sord?.id !== blocked.sord?.id || sord?.name.includes(MISSPELT))
    throw new Error(`The correction from the UI left the submission ${status}, as ${sord?.path}.`);
  await page.setViewportSize({ width: 1400, height: 1400 });
  await page.goto(history);
  await page.getByRole('button', { name: 'Descending' }).click();
  await shoot(page, 'retried');
  await page.setViewportSize({ width: 1400, height: 1000 });
  await page.getByRole('tab', { name: 'User Metadata' }).click();
  await shoot(page, 'corrected');
});
