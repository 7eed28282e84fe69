import { deferErrors } from './content';
import { BlobError, type BlobStore, BlobStoreError } from './types';

type Action = ConstructorParameters<typeof BlobStoreError>[1];

/** Turns whatever the file system or S3 throws into a `BlobStoreError`. An error of the caller's content stays as it is. */
export function withStoreErrors(store: BlobStore): BlobStore {
  const { location } = store;
  const failure =
    (action: Action) =>
    (error: unknown): never => {
      throw error instanceof BlobError ? error : new BlobStoreError(location, action, error);
    };

  return {
    location,

    put(key, content) {
      deferErrors(content);
      let contentError: unknown;
      async function* chunks(): AsyncGenerator<Uint8Array> {
        try {
          for await (const chunk of content instanceof Uint8Array ? [content] : content) {
            if (!(chunk instanceof Uint8Array)) throw new TypeError(`The content of "${key}" must be bytes, not text.`);
            yield chunk;
          }
        } catch (error) {
          contentError = error;
          throw error;
        }
      }
      return store.put(key, chunks()).catch((error) => {
        if (error === contentError) throw error;
        return failure('write to')(error);
      });
    },

    open: (key) => store.open(key).catch(failure('read from')),
    stat: (key) => store.stat(key).catch(failure('read from')),
    remove: (key) => store.remove(key).catch(failure('delete from')),

    async *list(prefix) {
      try {
        yield* store.list(prefix);
      } catch (error) {
        failure('list')(error);
      }
    },

    close: () => store.close(),
  };
}
