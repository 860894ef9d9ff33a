import { openInEditor } from './open-in-editor.ts'
import { annotationOperations } from './index.ts'
import type { Operation } from './operation.ts'
import { bulk } from './bulk.ts'
import { documentOperations } from './documents.ts'
import { editorOperations } from './built-in-editor.ts'
import { editOperations } from './edits.ts'
import { listen } from './listening.ts'
import { readingOperations } from './origins.ts'
import { pair } from './phones.ts'
import { previewOperations } from './previews.ts'
import { queuedRunOperations } from './queued-runs.ts'
import { recordingOperations } from './recordings.ts'
import { runOperations } from './runs.ts'
import { threadOperations } from './r-threads.ts'

/** The operations of a server that has the project's checkout. */
export const allOperations: Operation[] = [
  annotationOperations,
  threadOperations,
  readingOperations,
  editorOperations,
  bulk,
  openInEditor,
  editOperations,
  listen,
  documentOperations,
  runOperations,
  previewOperations,
  recordingOperations,
  pair,
].flat()

/** The operations of a team server for a hosted project, whose code it does not have. */
export const hostedOperations: Operation[] = [
  annotationOperations,
  threadOperations,
  readingOperations,
  bulk,
  queuedRunOperations,
].flat()
