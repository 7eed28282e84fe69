import { createHash } from 'node:crypto';
import { ACCESS_DENIED, hasCode, readSord, type Sord } from '../../../adapters/elo';
import { downloadDocument, fileNameOf } from '../../../adapters/elo/probing';
import type { Check, ProbeContext } from '../check';
import { describeChange, describeError } from '../errors';
import { given, Skip, verify } from '../outcomes';

const NAME = 'Größe & Maß, 5 €';
const FILE_NAME = `${NAME}.bin`;
/** Every byte value, the line ends and dashes that a multipart parser looks for, and enough for several packets. */
const BYTES = Buffer.concat([
  Buffer.from('\r\n--\r\n\n'),
  Buffer.from(Array.from({ length: 256 }, (_, byte) => byte)),
  createHash('shake256', { outputLength: 200_000 }).update('pilcrow').digest(),
  Buffer.from('\r\n'),
]);

const OTHER_ROUTE =
  "Try the other value of the connection's upload, multipart or temporary, and check any proxy's limits.";

function uploaded({ scratch }: ProbeContext): Promise<Sord> {
  return scratch.create(NAME, { file: { name: FILE_NAME, bytes: BYTES } });
}

export const upload: Check = {
  id: 'upload',
  right: 'the right to edit documents (FLAG_EDITDOCS), and the permissions W, E and L on the folder of --in',
  remedy: OTHER_ROUTE,
  async run({ shared }) {
    const document = await shared(uploaded);
    const encoding = "No setting of Pilcrow mends this. Check that ELO's database stores Unicode.";
    verify(document.name === NAME, `The document's name ${describeChange(NAME, document.name)}.`, encoding);
    const fileName = fileNameOf(document);
    verify(fileName === FILE_NAME, `The file name ${describeChange(FILE_NAME, fileName)}.`, encoding);
    return `Uploaded ${BYTES.length} bytes. The document's name and its file name came back with their umlauts.`;
  },
};

export const download: Check = {
  id: 'download',
  remedy: OTHER_ROUTE,
  async run({ ix, shared }) {
    const { id } = await given('an upload', shared(uploaded));
    const bytes = await downloadDocument(ix, await readSord(ix, id)).catch((error) => {
      if (!hasCode(error, ACCESS_DENIED, 'elo-request-refused', 'elo-wrong-url', 'elo-reply-incomplete')) throw error;
      throw new Skip(`The file could not be fetched, which filing does not need. ${describeError(error)}`);
    });
    verify(bytes.equals(BYTES), `The file came back changed, with ${bytes.length} bytes for ${BYTES.length}.`);
    return 'The uploaded file came back byte for byte.';
  },
};
