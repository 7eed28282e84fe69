import type { ColumnDefinitionBuilder, Kysely } from 'kysely';

const required = (column: ColumnDefinitionBuilder): ColumnDefinitionBuilder => column.notNull();

export async function up({ schema }: Kysely<unknown>): Promise<void> {
  await schema
    .createTable('submitted_files')
    .addColumn('submission_key', 'text', required)
    .addColumn('position', 'integer', required)
    .addColumn('blob_key', 'text', required)
    .addColumn('namespace', 'text', required)
    .addColumn('workflow_id', 'text', required)
    .addColumn('state', 'text', required)
    .addColumn('details', 'text', required)
    .addColumn('recorded_at', 'double precision', required)
    .addPrimaryKeyConstraint('submitted_files_key', ['submission_key', 'position', 'blob_key'])
    .execute();
  await schema.createIndex('submitted_files_by_blob').on('submitted_files').column('blob_key').execute();
}
