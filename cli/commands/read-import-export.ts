import { existsSync, readFileSync, statSync } from 'node:fs'
import { decodePatch } from '../../model/text-encoding.ts'
import { PinloopError } from '../../model/error.ts'
import { LIMITS } from '../../model/limits.ts'
import { collectionToMarkdown } from '../../model/annotations/markdown.ts'
import { plural, printableJson } from '../../model/printing.ts'
import * as edits from '../../server/operations/edits.ts'
import { collectAnnotations } from '../../server/operations/annotations.ts'
import { importArchive } from '../../server/operations/archive.ts'
import { readJson } from '../../project/system/json-file.ts'
import type { InputOf } from '../../server/operations/operation.ts'
import { formatFeedback, formatFiles } from '../terminal/format.ts'
import type { Handler } from './handler.ts'

export const read: Handler<{ byFile?: boolean }> = async (context, { byFile }) => {
  if (byFile) {
    const value = await edits.readFeedbackByFile.invoke(context, {})
    return { value, text: formatFiles(value.files) }
  }
  const value = await edits.readFeedback.invoke(context, {})
  return { value, text: formatFeedback(value) }
}

type ExportFields = InputOf<typeof collectAnnotations> & { format: string }

export const exportAnnotations: Handler<ExportFields> = async (context, input) => {
  const value = await collectAnnotations.invoke(context, input)
  if (input.format === 'csv') {
    const { toCsv } = await import('../../server/team/export-formats.ts')
    return { value, text: toCsv(value.annotations) }
  }
  const text = input.format === 'json' ? printableJson(value) : collectionToMarkdown(value)
  return { value, text }
}

export const importFile: Handler<{ file: string }> = async (context, { file }) => {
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
    const patch = decodePatch(readFileSync(file), file)
    const value = await edits.importPatch.invoke(context, { patch })
    const text =
      value.imported > 0
        ? `Changed ${plural(value.imported, 'file')}. See the edits with: pinloop edits`
        : 'The files have this patch already.'
    return { value, text }
  }
  const archive = readJson(file, file) as InputOf<typeof importArchive>
  const value = await importArchive.invoke(context, archive)
  const text = `Imported ${value.imported}, and skipped ${value.skipped} that were here already.`
  return { value, text }
}
