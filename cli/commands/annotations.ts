import { randomUUID } from 'node:crypto'
import { existsSync, readFileSync, realpathSync, statSync } from 'node:fs'
import { resolve as resolvePath } from 'node:path'
import type { Annotation, FilePlace } from '../../model/annotation.ts'
import { decodePatch } from '../../model/decode.ts'
import { PinloopError } from '../../model/error.ts'
import { LIMITS } from '../../model/limits.ts'
import { collectionToMarkdown } from '../../model/markdown.ts'
import { plural, printableJson } from '../../model/printing.ts'
import { needsAgent, receiptFor } from '../../model/thread.ts'
import { bulk } from '../../runner/operations/bulk.ts'
import * as edits from '../../runner/operations/edits.ts'
import * as annotations from '../../server/operations/annotations.ts'
import { importArchive } from '../../server/operations/archive.ts'
import { collect } from '../../server/operations/collection.ts'
import { readJson } from '../../server/project/json-file.ts'
import { toProjectPath, type Layout } from '../../server/project/layout.ts'
import { formatAnnotation, formatAnnotations, formatFeedback, formatFiles } from '../format.ts'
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

export const count: Handler = async (context, input) => {
  const value = await annotations.counts.invoke(context, input)
  const { open, waitingOnAgent, working, resolved, rejected } = value
  const text = `${open} open (${waitingOnAgent} on the agent), ${working} working, ${resolved} resolved, ${rejected} rejected.`
  return { value, text }
}

export const read: Handler = async (context, { byFile }) => {
  if (byFile) {
    const value = await edits.readByFile.invoke(context, {})
    return { value, text: formatFiles(value.files) }
  }
  const value = await edits.read.invoke(context, {})
  return { value, text: formatFeedback(value) }
}

export const exportAnnotations: Handler = async (context, input) => {
  const value = await collect.invoke(context, input)
  if (input.format === 'csv')
    return { value, text: (await import('../../server/team/exports.ts')).toCsv(value.annotations) }
  const text = input.format === 'json' ? printableJson(value) : collectionToMarkdown(value)
  return { value, text }
}

export const importFile: Handler = async (context, { file = '' }) => {
  if (!existsSync(file)) throw new PinloopError('not-found', `There is no file "${file}".`)
  if (!statSync(file).isFile()) throw new PinloopError('invalid', `"${file}" is not a file.`)
  const isPatch = /\.(patch|diff)$/i.test(file)
  const limit = isPatch ? LIMITS.patchBytes : LIMITS.importBytes
  if (statSync(file).size > limit)
    throw new PinloopError(
      'too-large',
      `"${file}" has more than ${limit / 2 ** 20} MiB. Nothing was imported. Split it into smaller files.`,
    )
  if (isPatch) {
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

/** With more ids than one, it is all or nothing, and gives a list. */
function threadCommand(action: string, done: string): Handler {
  return async (
    context,
    { id = '', also = [], more = also, text, reply: said = text, as, seen },
  ) => {
    const ids = [id, ...more]
    await bulk.invoke(context, { action, ids, as, seen, reply: said })
    const results: Annotation[] = []
    for (const it of ids) results.push(await annotations.show.invoke(context, { id: it }))
    // An agent reads what it gets back.
    const shown = as === 'agent' || action === 'start' ? results.map(receiptFor) : results
    const isUnseen = said && as === 'agent' && results.some((it) => it.reporter?.scope === 'submit')
    const hint = isUnseen
      ? " The reporter sees no agent's words: to write to them, add --as person."
      : ''
    const again = as === 'agent' && action !== 'reopen' ? results.filter(needsAgent) : []
    const lines = [
      `${done} ${ids.join(', ')}.${hint}`,
      // Their writer may have changed them since they were read.
      ...(action === 'approve' ? results.map(formatAnnotation) : []),
      ...again.map((it) => `${it.id} is open again, since the person has added to it meanwhile.`),
    ]
    return { value: more.length > 0 ? shown : shown[0], text: lines.join('\n') }
  }
}

export const reply = threadCommand('reply', 'Replied to')
export const resolve = threadCommand('resolve', 'Resolved')
export const start = threadCommand('start', 'Started')
export const reject = threadCommand('reject', 'Rejected')
export const reopen = threadCommand('reopen', 'Reopened')
export const approve = threadCommand('approve', 'Approved')
