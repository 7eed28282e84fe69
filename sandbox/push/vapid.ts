import { createPublicKey, verify } from 'node:crypto';

const MAX_LIFETIME_SECONDS = 86_400;

export interface VerifiedVapid {
  /** In base64url. */
  publicKey: string;
  claims: { aud: string; exp: number; sub: string };
}

/** Checks an `Authorization: vapid t=..., k=...` header by RFC 8292, or throws. */
export function verifyVapid(authorization: string, origin: string): VerifiedVapid {
  const parameter = (name: string): string | undefined =>
    new RegExp(`^vapid (?:.*, *)?${name}=([\\w.-]+)`, 'i').exec(authorization)?.[1];
  const [header, claimsText, signature] = parameter('t')?.split('.') ?? [];
  const publicKey = parameter('k');
  if (!header || !claimsText || !signature || !publicKey)
    throw new Error('The header is not "vapid t=<JWT>, k=<key>".');

  const point = Buffer.from(publicKey, 'base64url');
  const [x, y] = [point.subarray(1, 33), point.subarray(33)].map((half) => half.toString('base64url'));
  const key = createPublicKey({ format: 'jwk', key: { kty: 'EC', crv: 'P-256', x, y } });
  const signed = Buffer.from(`${header}.${claimsText}`);
  const isSigned = verify('sha256', signed, { key, dsaEncoding: 'ieee-p1363' }, Buffer.from(signature, 'base64url'));
  if (!isSigned || decodePart(header).alg !== 'ES256') throw new Error('The token has no valid ES256 signature.');

  const { aud, exp, sub } = decodePart(claimsText);
  const now = Date.now() / 1000;
  if (aud !== origin) throw new Error(`The token's audience is not ${origin}.`);
  if (typeof exp !== 'number' || exp <= now || exp > now + MAX_LIFETIME_SECONDS) {
    throw new Error('The token must expire within the next 24 hours.');
  }
  // The subject is optional in the RFC, but Apple's push service requires it.
  if (typeof sub !== 'string' || !/^(mailto|https):/i.test(sub)) {
    throw new Error("The token's subject must be a mailto: or https: URL.");
  }
  return { publicKey, claims: { aud, exp, sub } };
}

function decodePart(part: string): Record<string, unknown> {
  return JSON.parse(Buffer.from(part, 'base64url').toString());
}
