import { S3Client } from '@aws-sdk/client-s3';

const AMAZON = /\.(amazonaws\.com(\.cn)?|api\.aws)$/;

export function createS3Client(): S3Client {
  const { env } = process;
  // What the SDK would choose by itself, from the environment and the profile. This client opens no connection.
  const { config: standard } = new S3Client({});
  const isAmazon = async (): Promise<boolean> => {
    const endpoint = await standard.serviceConfiguredEndpoint?.();
    return !endpoint || AMAZON.test(URL.parse(endpoint)?.hostname ?? '');
  };

  return new S3Client({
    // MinIO and similar servers have no host name per bucket.
    forcePathStyle: Boolean(env.AWS_ENDPOINT_URL_S3 || env.AWS_ENDPOINT_URL),
    // The SDK's default is to wait for ever.
    requestHandler: { connectionTimeout: 10_000, socketTimeout: 120_000 },
    // Some other servers refuse the SDK's CRC32 headers. Each blob's SHA-256 is checked anyway when it is read.
    requestChecksumCalculation: async () =>
      env.AWS_REQUEST_CHECKSUM_CALCULATION || (await isAmazon())
        ? standard.requestChecksumCalculation()
        : 'WHEN_REQUIRED',
    responseChecksumValidation: async () =>
      env.AWS_RESPONSE_CHECKSUM_VALIDATION || (await isAmazon())
        ? standard.responseChecksumValidation()
        : 'WHEN_REQUIRED',
  });
}
