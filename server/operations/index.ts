import { add, list, show } from './annotations.ts'
import { importArchive } from './archive.ts'
import { openInEditor } from './editor.ts'
import { collect, read } from './feedback.ts'
import type { Operation } from './operation.ts'
import { getPicture, setPicture } from './pictures.ts'
import { remove, restore, revise } from './revisions.ts'
import { approve, reopen, reply, resolve } from './threads.ts'

export const annotationOperations: Operation[] = [
  add,
  list,
  show,
  reply,
  resolve,
  reopen,
  approve,
  revise,
  remove,
  restore,
  getPicture,
  setPicture,
  importArchive,
  openInEditor,
  read,
  collect,
]
