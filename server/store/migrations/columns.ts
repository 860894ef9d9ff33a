import type { ColumnDefinitionBuilder as Column } from 'kysely'

export const rising = (column: Column): Column => column.primaryKey().autoIncrement()
export const required = (column: Column): Column => column.notNull()
export const unique = (column: Column): Column => column.notNull().unique()
export const orElse =
  (value: string | number) =>
  (column: Column): Column =>
    column.notNull().defaultTo(value)
