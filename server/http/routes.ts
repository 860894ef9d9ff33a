import type { Project } from '../../project/project.ts'
import * as definitions from '../operations/index.ts'
import type { InputOf, Operation, OutputOf } from '../operations/operation.ts'

export const OPERATIONS = Object.values<object>(definitions).filter(
  (it) => 'invoke' in it,
) as Operation[]

export const operationsFor = ({ hasCheckout }: Pick<Project, 'hasCheckout'>): Operation[] =>
  OPERATIONS.filter(({ hosted }) => (hasCheckout ? hosted !== 'only' : hosted))

type Defined = Extract<(typeof definitions)[keyof typeof definitions], Operation>

/**
 * The input and output of each route, for HTTP clients. The overlay imports this type as `#routes`. A route that a
 * hosted project serves in its own way has the union of both operations' types.
 */
export type Routes = {
  [It in Defined as It['route']]: { input: InputOf<It>; output: OutputOf<It> }
}
