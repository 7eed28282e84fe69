// The names of an object's values, under which the last writer of each is stored. They must never change.

export const NAME_FIELD = 'name';
export const PLACE_FIELD = 'place';
export const MASK_FIELD = 'mask';
export const DELETED_FIELD = 'deleted';

/** In upper case, because a value follows its key into another mask whatever the spelling there. */
export function attributeField(key: string): string {
  return `attribute/${key.toUpperCase()}`;
}

export function mapField(domain: string, key: string): string {
  return `map/${domain.toLowerCase()}/${key}`;
}
