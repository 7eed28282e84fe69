/** Bounds that client, workflow and worker share. The workflow checks them, so a change needs Temporal's `patched`. */
export const HARD_LIMITS = {
  /** Temporal refuses a payload over 2 MB; the rest is room for the envelope and for encryption. */
  submissionBytes: 1_500_000,
  nesting: 32,
  fields: 2_000,
  attachments: 500,
  /** Here rather than only in the configuration, so that a client can refuse a file before it has copied it. */
  attachmentBytes: 2 ** 31,
  /** Form ids, field names and file names, which are repeated in reports and summaries. */
  nameLength: 1_000,
  idBytes: 180,
} as const;
