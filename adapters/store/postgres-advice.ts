/** `pg` reads a URL differently from psql, so one that works there can fail here. The first pattern that matches applies. */
const ADVICE: [RegExp, string][] = [
  [
    /ERR_TLS_CERT_ALTNAME_INVALID/,
    "Unlike psql, Pilcrow checks the server's name even with sslmode=require or verify-ca. Use a host name that its " +
      'certificate has, or check only the authority with uselibpqcompat=true&sslmode=verify-ca&sslrootcert=FILE in the URL',
  ],
  [
    /CERT_HAS_EXPIRED|CERT_NOT_YET_VALID/,
    "Renew the server's certificate, or put sslmode=no-verify in the URL to encrypt without checking it",
  ],
  [
    /SELF_SIGNED_CERT|UNABLE_TO_(VERIFY_LEAF_SIGNATURE|GET_ISSUER_CERT)/,
    "Unlike psql, Pilcrow checks the server's certificate even with sslmode=require. Name its authority with " +
      'sslmode=verify-full&sslrootcert=FILE in the URL, or use sslmode=no-verify to encrypt without the check',
  ],
  [
    /does not support SSL/,
    'Unlike psql, Pilcrow never falls back to an unencrypted connection. Turn on ssl in the server, or put ' +
      'sslmode=disable in the URL',
  ],
  [
    /^28000 .*(no encryption|SSL off)/,
    'Unlike psql, Pilcrow encrypts only if asked. If the server demands it, put sslmode=verify-full in the URL',
  ],
  [/^ENOENT .* open 'system'/, "Leave sslrootcert out to trust Node's public authorities"],
  [
    /^(ENOENT|EACCES|EISDIR) .*, (open '|read$)/,
    'Check the files that sslrootcert, sslcert and sslkey name in the URL',
  ],
  [
    /^42501 /,
    'The user must own the schema and its tables. For a schema of its own, put options=-csearch_path%3DSCHEMA in the URL',
  ],
];

/** What to do about an error of `pg` or of the server, if that is known. */
export function adviceOn({ code, message }: NodeJS.ErrnoException): string | undefined {
  return ADVICE.find(([pattern]) => pattern.test(`${code} ${message}`))?.[1];
}
