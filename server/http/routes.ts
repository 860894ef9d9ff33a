import type { Project } from '../../project/project.ts'
import * as definitions from '../operations/index.ts'
import type { Operation } from '../operations/operation.ts'

export const OPERATIONS = Object.values<object>(definitions).filter(
  (it) => 'invoke' in it,
) as Operation[]

export const operationsFor = ({ hasCheckout }: Pick<Project, 'hasCheckout'>): Operation[] =>
  OPERATIONS.filter(({ hosted }) => (hasCheckout ? hosted !== 'only' : hosted))
