// Takes the pictures of the operator's guide: a blocked submission is retried by clicking in the real Temporal UI.
import { chromium, type Page } from 'playwright-core';
import which from 'which';
import { packageFile } from '../adapters/package-files';
import { ACCESS_DENIED, startExampleStack } from './support/example-stack';
import { runScript } from './support/run-script';
import { EXAMPLE_FIELDS as fields, EXAMPLE_USER as user } from './support/workspace';

const ID = 'expense-1042';

async function shoot(page: Page, name: string): Promise<void> {
  // The timeline lays itself out a moment after its data has arrived.
  await page.waitForTimeout(1_500);
  await page.screenshot({ path: packageFile('docs', 'images', `${name}.png`) });
}

runScript(async (cleanup) => {
  const { temporal, sandbox, pilcrow } = await startExampleStack(cleanup, { uiPort: 0 });
  const executablePath = process.env.PILCROW_CHROMIUM || (await which('chromium'));
  const browser = await chromium.launch({
    executablePath,
    args: ['--disable-background-networking', '--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1'],
  });
  cleanup.add(() => browser.close());
  const page = await browser.newPage({ viewport: { width: 1400, height: 1000 }, colorScheme: 'light' });

  const attachments = ['receipt.pdf', 'guests.txt'].map((name) => ({ name, content: Buffer.from(name) }));
  await pilcrow.wait((await pilcrow.submit({ id: 'expense-1041', form: 'newExpense', fields, user })).id);
  sandbox.faults.add({ kind: 'fail-before', method: 'checkinMap', code: ACCESS_DENIED });
  await pilcrow.wait((await pilcrow.submit({ id: ID, form: 'newExpense', fields, user, attachments })).id);

  await page.goto(
    `${temporal.uiUrl}/namespaces/default/workflows?query=${encodeURIComponent('PilcrowStatus="blocked"')}`,
  );
  await page.getByRole('link', { name: ID }).waitFor();
  await shoot(page, 'list');

  const history = await pilcrow.historyUrl(ID);
  await page.goto(history);
  await page.getByRole('tab', { name: 'User Metadata' }).click();
  await shoot(page, 'blocked');

  await page.getByRole('button', { name: 'More Actions' }).last().click();
  await page.getByRole('menuitem', { name: 'Send a Signal' }).click();
  const dialog = page.getByRole('dialog');
  await dialog.getByTestId('signal-select-button').click();
  await page.getByRole('option', { name: 'retry' }).click();
  await shoot(page, 'signal');
  await dialog.getByRole('button', { name: 'Submit' }).click();

  await dialog.waitFor({ state: 'hidden' });
  const { status } = await pilcrow.wait(ID);
  if (status !== 'filed') throw new Error(`The retry from the UI left the submission ${status}.`);
  await page.setViewportSize({ width: 1400, height: 1250 });
  await page.goto(history);
  await page.getByRole('button', { name: 'Descending' }).click();
  await shoot(page, 'retried');
});
