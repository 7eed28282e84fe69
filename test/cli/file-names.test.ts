import { expect, test } from 'vitest';
import { asFileName } from '../../diagnostics/save-unfiled';

test.each([
  ['Rechnung März 🧾', 'Rechnung März 🧾'],
  ['', '_'],
  ['.', '_'],
  ['..', '__'],
  ['.bashrc', '_bashrc'],
  ['/etc/passwd', '_etc_passwd'],
  ['C:\\Users\\x', 'C__Users_x'],
  ['a\0\n\u001b\u202e\ud800b', 'a_____b'],
  ['NUL.tar', '_NUL.tar'],
  ['語'.repeat(1_000), '語'.repeat(66)],
])('a file or folder for %j is named %j', (text, name) => {
  expect(asFileName(text)).toBe(name);
});
