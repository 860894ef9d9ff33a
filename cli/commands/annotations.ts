import { randomUUID } from 'node:crypto'
import { existsSync, readFileSync, realpathSync, statSync } from 'node:fs'
import { resolve as resolvePath } from 'node:path'
import type { Annotation, FilePlace } from '../../model/annotation.ts'
import { decodePatch } from '../../model/decode.ts'
import { PinloopError } from '../../model/error.ts'
import { collectionToMarkdown } from '../../model/markdown.ts'
import { plural } from '../../model/printing.ts'
import * as edits from '../../runner/operations/edits.ts'
import * as threads from '../../runner/operations/threads.ts'
import * as annotations from '../../server/operations/annotations.ts'
import { importArchive } from '../../server/operations/archive.ts'
import { collect } from '../../server/operations/collection.ts'
import type { Operation } from '../../server/operations/operation.ts'
import { approve as approveThread } from '../../server/operations/threads.ts'
import { readJson } from '../../server/project/json-file.ts'
import { toProjectPath, type Layout } from '../../server/project/layout.ts'
import { formatAnnotation, formatAnnotations, formatFeedback } from '../format.ts'
import type { Handler } from '../invocation.ts'

/** Takes a path from the working directory, or from the project's root as Pinloop prints them. */
function toFilePlace(layout: Layout, argument: string): FilePlace {
  const [, path = '', line] = /^(.*?)(?::(\d+)(?::\d+)?)?$/s.exec(argument) ?? []
  const file = [layout.start, layout.root].map((from) => resolvePath(from, path)).find(existsSync)
  if (!file) throw new PinloopError('not-found', `There is no file "${path}".`)
  return {
    path: toProjectPath(layout, realpathSync.native(file)),
    line: line ? Number(line) : null,
  }
}

export const add: Handler = async (context, { note, file, page, artifact }) => {
  const value = await annotations.add.invoke(context, {
    note,
    artifact,
    clientId: randomUUID(),
    file: file === undefined ? null : toFilePlace(context.project.layout, file),
    page: page === undefined ? null : { path: page },
  })
  const hint =
    value.artifact === 'general'
      ? ' A run answers it; for a change to code, give --file, --page or --artifact code.'
      : ''
  return { value, text: `Added ${value.id} as ${value.artifact} feedback.${hint}` }
}

export const list: Handler = async (context, input) => {
  const { annotations: value } = await annotations.list.invoke(context, input)
  return { value, text: value.length > 0 ? formatAnnotations(value) : 'No annotations.' }
}

export const show: Handler = async (context, input) => {
  const value = await annotations.show.invoke(context, input)
  return { value, text: formatAnnotation(value) }
}

export const read: Handler = async (context) => {
  const value = await edits.read.invoke(context, {})
  return { value, text: formatFeedback(value) }
}

export const exportAnnotations: Handler = async (context, input) => {
  const value = await collect.invoke(context, input)
  const text =
    input.format === 'json' ? JSON.stringify(value, null, 2) : collectionToMarkdown(value)
  return { value, text }
}

export const importFile: Handler = async (context, { file = '' }) => {
  if (!existsSync(file)) throw new PinloopError('not-found', `There is no file "${file}".`)
  if (!statSync(file).isFile()) throw new PinloopError('invalid', `"${file}" is not a file.`)
  if (/\.(patch|diff)$/i.test(file)) {
    const value = await edits.importPatch.invoke(context, {
      patch: decodePatch(readFileSync(file), file),
    })
    const text =
      value.imported > 0
        ? `Changed ${plural(value.imported, 'file')}. See the edits with: pinloop edits`
        : 'The files have this patch already.'
    return { value, text }
  }
  const value = await importArchive.invoke(context, readJson(file, file))
  return {
    value,
    text: `Imported ${value.imported}, and skipped ${value.skipped} that were here already.`,
  }
}

function threadCommand(operation: Operation<Annotation>, done: string): Handler {
  return async (context, input) => {
    const value = await operation.invoke(context, { ...input, body: input.text })
    return { value, text: `${done} ${value.id}.` }
  }
}

export const reply = threadCommand(threads.reply, 'Replied to')
export const resolve = threadCommand(threads.resolve, 'Resolved')
export const start = threadCommand(threads.start, 'Started')
export const reject = threadCommand(threads.reject, 'Rejected')
export const reopen = threadCommand(threads.reopen, 'Reopened')
export const approve = threadCommand(approveThread, 'Approved')
