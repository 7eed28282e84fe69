import { Readable } from 'node:stream';
import { DeleteObjectCommand, GetObjectCommand, HeadObjectCommand, paginateListObjectsV2 } from '@aws-sdk/client-s3';
import { Upload } from '@aws-sdk/lib-storage';
import { UsageError } from '../../contract/errors';
import { writeWithChecksum } from './content';
import { checkKey, checkPrefix, invalidKey, invalidKeyReason, missingBlob } from './keys';
import { createS3Client } from './s3-client';
import type { BlobStore } from './types';

export function openS3Store(url: string): BlobStore {
  const { Bucket, base } = parseLocation(url);
  const location = `s3://${Bucket}/${base}`.slice(0, -1);
  const client = createS3Client();

  function objectKey(key: string): string {
    checkKey(key);
    const reason = invalidKeyReason(base + key);
    if (reason) throw invalidKey(key, `with the store's prefix, ${reason}`);
    return base + key;
  }

  return {
    location,

    async put(key, content) {
      const Key = objectKey(key);
      return writeWithChecksum(key, content, async (chunks) => {
        const Body = Readable.from(chunks, { objectMode: false });
        try {
          // Each part in flight is held in memory.
          await new Upload({ client, params: { Bucket, Key, Body }, queueSize: 1 }).done();
        } catch (error) {
          // When aborting the upload fails too, the SDK reports that in place of the source's error.
          const { errored } = Body;
          throw errored && errored.name !== 'AbortError' ? errored : error;
        } finally {
          Body.destroy();
        }
      });
    },

    async open(key) {
      try {
        const { Body } = await client.send(new GetObjectCommand({ Bucket, Key: objectKey(key) }));
        return Body as Readable;
      } catch (error) {
        throw isNoSuchKey(error) ? missingBlob(key, location) : error;
      }
    },

    async stat(key) {
      const object = { Bucket, Key: objectKey(key) };
      try {
        // The answer to HEAD has no body, so only GET tells a missing key from a missing bucket, or names a cause.
        const { ContentLength = 0, LastModified = new Date() } = await client
          .send(new HeadObjectCommand(object))
          .catch(async () => {
            const reply = await client.send(new GetObjectCommand(object));
            (reply.Body as Readable).destroy();
            return reply;
          });
        return { key, size: ContentLength, storedAt: LastModified };
      } catch (error) {
        if (isNoSuchKey(error)) return undefined;
        throw error;
      }
    },

    async remove(key) {
      await client.send(new DeleteObjectCommand({ Bucket, Key: objectKey(key) }));
    },

    async *list(prefix) {
      const Prefix = `${objectKey(checkPrefix(prefix))}/`;
      for await (const page of paginateListObjectsV2({ client }, { Bucket, Prefix })) {
        for (const { Key, Size = 0, LastModified } of page.Contents ?? []) {
          const key = Key?.slice(base.length);
          // This also leaves out the empty objects that consoles create to show a folder.
          if (key && LastModified && !invalidKeyReason(key)) yield { key, size: Size, storedAt: LastModified };
        }
      }
    },

    close: () => client.destroy(),
  };
}

function isNoSuchKey(error: unknown): boolean {
  return error instanceof Error && error.name === 'NoSuchKey';
}

function parseLocation(url: string): { Bucket: string; base: string } {
  const [, Bucket, prefix] = /^s3:\/\/([\w.-]+)(?:\/(.*?))?\/*$/i.exec(url) ?? [];
  if (!Bucket || (prefix && invalidKeyReason(prefix))) {
    // The URL is not repeated, as it may hold credentials.
    throw new UsageError(
      'An S3 blob store is written s3://bucket or s3://bucket/prefix; credentials go in AWS_* variables.',
    );
  }
  return { Bucket, base: prefix ? `${prefix}/` : '' };
}
