import type { Archive } from '../archive/archive';
import { CHAOSABLAGE_ID, type Kind, ROOT_ID, type Sord, type Version } from '../archive/records';
import { describeObject, type SnapshotObject } from '../archive/snapshot';
import { aspectEntries, describeSize, shorten } from '../archive/tree-text';
import { HttpError } from '../errors';
import { STYLE } from './page-style';
import { type Reply, textReply } from './replies';

const MAX_PER_FOLDER = 200;
const MAX_PER_PAGE = 1000;
const MAX_TEXT = 2000;
const MAX_DEPTH = 20;

/** Markup that is safe to emit. Anything else that goes into `html` is escaped. */
class Markup {
  constructor(readonly text: string) {}
}

type Content = Markup | string | number | false | Content[];

function html(parts: TemplateStringsArray, ...values: Content[]): Markup {
  const render = (value: Content): string => {
    if (Array.isArray(value)) return value.map(render).join('');
    if (value instanceof Markup) return value.text;
    return value === false ? '' : String(value).replace(/[&<>"']/g, (character) => `&#${character.charCodeAt(0)};`);
  };
  return new Markup(String.raw({ raw: parts }, ...values.map(render)));
}

const ICONS: Record<Kind, Markup> = {
  folder: html`<svg viewBox="0 0 16 16" role="img" aria-label="Folder"><path d="M1.5 3h5l1.5 2h6.5v8.5h-13z"/></svg>`,
  document: html`<svg viewBox="0 0 16 16" role="img" aria-label="Document"><path d="M3.5 1.5h6l3 3v10h-9z"/></svg>`,
};

interface PageState {
  archive: Archive;
  /** How many more objects fit on the page. */
  remaining: number;
}

/** The archive as one read-only page. The query's `at` (a folder) and `from` (an offset) page through a large archive. */
export function pageReply(archive: Archive, query: URLSearchParams): Reply {
  const at = Number(query.get('at') ?? ROOT_ID);
  if (at !== CHAOSABLAGE_ID && !archive.sords.get(at)) throw new HttpError(404, 'There is no such folder.');
  const from = Math.max(Number.parseInt(query.get('from') ?? '', 10) || 0, 0);
  const state = { archive, remaining: MAX_PER_PAGE };
  const section = (id: number, start: number): Markup =>
    html`<h2>${titleOf(archive, id)}</h2>
${archive.tree.childCount(id) > 0 ? listing(state, id, start, 0) : html`<p class="faint">Nothing is filed here yet.</p>`}`;
  const page = html`<!doctype html>
<html lang="en"><head><meta charset="utf-8"><meta name="viewport" content="width=device-width, initial-scale=1">
<title>ELO sandbox</title><link rel="icon" href="data:,"><style>${new Markup(STYLE)}</style></head>
<body><header><h1><a href="/"><span>¶</span> ELO sandbox</a></h1>
<p>${counted(archive.sords.size - 1, 'object')} · ${counted(archive.workflows.size, 'workflow')} · read-only ·
<a href="/sandbox/snapshot">JSON</a></p></header>
<main>${section(at, from)}${at === ROOT_ID && archive.tree.childCount(CHAOSABLAGE_ID) > 0 && section(CHAOSABLAGE_ID, 0)}</main>
</body></html>`;
  const reply = textReply('text/html', page.text);
  const policy = "default-src 'none'; style-src 'unsafe-inline'; img-src data:; frame-ancestors 'none'";
  return { ...reply, headers: { ...reply.headers, 'content-security-policy': policy, 'cache-control': 'no-store' } };
}

const counted = (count: number, noun: string): string =>
  `${count.toLocaleString('en')} ${noun}${count === 1 ? '' : 's'}`;

function titleOf(archive: Archive, id: number): string {
  const sord = archive.sords.get(id);
  if (!sord) return 'Chaosablage';
  return id === ROOT_ID ? 'Archive' : describeObject(archive, sord).path;
}

function listing(state: PageState, parentId: number, from: number, depth: number): Content {
  const children = state.archive.tree.children(parentId).slice(from);
  const shown = children.slice(0, depth < MAX_DEPTH ? Math.min(MAX_PER_FOLDER, state.remaining) : 0);
  state.remaining -= shown.length;
  const hidden = children.length - shown.length;
  const more = html`<li><a href="/?at=${parentId}&amp;from=${from + shown.length}">${counted(hidden, 'more object')}</a></li>`;
  return html`<ul>${shown.map((sord) => entry(state, sord, parentId, depth))}${hidden > 0 && more}</ul>`;
}

function entry(state: PageState, sord: Sord, parentId: number, depth: number): Markup {
  const object = describeObject(state.archive, sord);
  const { id, guid, kind, name, mask, deleted, lockedBy, owner } = object;
  const isReference = sord.parentId !== parentId;
  const rows = isReference ? [row('Reference to', object.path)] : detailRows(object, sord);
  const warnings = [deleted && 'deleted', lockedBy && `locked by ${lockedBy}`].filter(
    (text) => typeof text === 'string',
  );
  return html`<li><details class="${kind}${deleted && ' deleted'}"${!deleted && html` open`}>
<summary>${ICONS[kind]}<b>${name}</b> <span class="tag">${mask}</span>${warnings.map((text) => html`<span class="tag warn">${text}</span>`)}
<span class="faint" title="${guid}">#${id} · ${owner}</span></summary>
<div>${rows.length > 0 && html`<dl>${rows}${row('GUID', html`<span class="faint">${guid}</span>`)}</dl>`}
${!isReference && listing(state, id, 0, depth + 1)}</div></details></li>`;
}

const row = (label: Content, value: Content): Markup => html`<dt>${label}</dt><dd>${value}</dd>`;
const tagged = (label: string, tag: string): Markup => html`${label} <span class="tag">${tag}</span>`;

function detailRows(object: SnapshotObject, sord: Sord): Markup[] {
  const { desc, attributes, maps, workflows, notes = [] } = object;
  const entries = (values: Record<string, string>, tag: string): Markup[] =>
    Object.entries(values).map(([key, value]) => row(tagged(key, tag), shorten(value, MAX_TEXT)));
  return [
    ...Object.entries(attributes).map(([key, values]) => row(key, values.join('\n'))),
    ...aspectEntries(object).map(([label, value]) => row(label, value)),
    ...notes.map((note) => row('Note', shorten(note, MAX_TEXT))),
    ...(desc ? [row('Extra text', shorten(desc, MAX_TEXT))] : []),
    ...Object.entries(maps).flatMap(([domain, { strings, blobs }]) => [
      ...entries(strings, `map ${domain}`),
      ...entries(blobs, `blob ${domain}`),
    ]),
    ...sord.versions.map((version, index) => row(`File, version ${index + 1}`, fileLink(sord, version))),
    ...sord.attachments.map((version) => row('Attachment', fileLink(sord, version))),
    ...workflows.map(({ template, name, finished }) =>
      row('Workflow', tagged(`${template}: ${name}`, finished ? 'finished' : 'running')),
    ),
  ];
}

function fileLink(sord: Sord, { id, ext, contentType, size }: Version): Markup {
  const fileName = ext && !sord.name.endsWith(`.${ext}`) ? `${sord.name}.${ext}` : sord.name;
  const link = html`<a href="/sandbox/file?id=${sord.id}.${id}" download="${fileName}">${fileName}</a>`;
  return html`${link} · ${contentType} · ${describeSize(size)}`;
}
