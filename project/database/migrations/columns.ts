import type { ColumnDataType, ColumnDefinitionBuilder as Column } from 'kysely'
import type { Db } from '../tables.ts'

export type NewColumn = [name: string, type: ColumnDataType, build?: (column: Column) => Column]

export const rising = (column: Column): Column => column.primaryKey().autoIncrement()
export const required = (column: Column): Column => column.notNull()
export const unique = (column: Column): Column => column.notNull().unique()
export const orElse =
  (value: string | number) =>
  (column: Column): Column =>
    column.notNull().defaultTo(value)
export const texts = (...names: string[]): NewColumn[] =>
  names.map((name) => [name, 'text', required])

export async function addColumns(
  { schema }: Db,
  tables: Record<string, NewColumn[]>,
): Promise<void> {
  for (const [table, columns] of Object.entries(tables))
    for (const column of columns)
      await schema
        .alterTable(table)
        .addColumn(...column)
        .execute()
}

export async function addTables(
  { schema }: Db,
  tables: Record<string, NewColumn[]>,
): Promise<void> {
  for (const [table, columns] of Object.entries(tables))
    await columns
      .reduce((builder, column) => builder.addColumn(...column), schema.createTable(table))
      .execute()
}
