import type { ColumnDefinitionBuilder, Kysely } from 'kysely';

const required = (column: ColumnDefinitionBuilder): ColumnDefinitionBuilder => column.notNull();

export async function up({ schema }: Kysely<unknown>): Promise<void> {
  await schema
    .createTable('last_writes')
    .addColumn('guid', 'text', required)
    .addColumn('field', 'text', required)
    .addColumn('submission_key', 'text', required)
    .addColumn('submission_id', 'text', required)
    .addColumn('accepted_at', 'double precision', required)
    .addColumn('digest', 'text', required)
    .addColumn('written_at', 'double precision', required)
    .addPrimaryKeyConstraint('last_writes_key', ['guid', 'field'])
    .execute();

  await schema
    .createTable('write_intents')
    .addColumn('guid', 'text', required)
    .addColumn('part', 'text', required)
    .addColumn('holder', 'text', required)
    .addColumn('intent', 'text', required)
    .addPrimaryKeyConstraint('write_intents_key', ['guid', 'part'])
    .execute();
}
