import { add, list, show } from './annotations.ts'
import { collect, read } from './feedback.ts'
import type { Operation } from './operation.ts'
import { approve, reopen, reply, resolve } from './threads.ts'

export const annotationOperations: Operation[] = [
  add,
  list,
  show,
  reply,
  resolve,
  reopen,
  approve,
  read,
  collect,
]
