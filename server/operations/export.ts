import * as z from 'zod'
import { redactFor } from '../../model/team/redact-annotation.ts'
import { audienceOf } from '../access/caller.ts'
import { filterSchema } from './annotations.ts'
import { defineOperation, fileSchema } from './operation.ts'

export const exportAnnotations = defineOperation({
  route: 'GET /export',
  summary: 'Return the annotations that match a filter as a file, including unapproved ones.',
  scope: 'review',
  hosted: true,
  input: filterSchema.extend({ format: z.enum(['json', 'csv', 'markdown']).default('json') }),
  output: fileSchema,
  async perform({ project, caller }, { format, ...filter }) {
    const stored = await project.store.listAnnotations(filter)
    const annotations = stored.map((it) => redactFor(it, audienceOf(caller)))
    if (format === 'json')
      return new Blob([JSON.stringify({ annotations }, null, 2)], { type: 'application/json' })
    const { toCsv, toMarkdownDigest } = await import('../team/export-formats.ts')
    const text = format === 'csv' ? toCsv(annotations) : toMarkdownDigest(annotations)
    return new Blob([text], { type: `text/${format};charset=utf-8` })
  },
})
