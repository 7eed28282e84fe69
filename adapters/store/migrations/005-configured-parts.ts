import type { Kysely } from 'kysely';

export async function up({ schema }: Kysely<unknown>): Promise<void> {
  await schema
    .createTable('configured_parts')
    .addColumn('kind', 'text', (column) => column.notNull())
    .addColumn('id', 'text', (column) => column.notNull())
    .addColumn('settings', 'text', (column) => column.notNull())
    .addColumn('announced_at', 'double precision', (column) => column.notNull())
    .addPrimaryKeyConstraint('configured_parts_key', ['kind', 'id'])
    .execute();
}
