import * as z from 'zod'
import { redactFor } from '../../model/team/redact-annotation.ts'
import { audienceOf } from '../access/caller.ts'
import { filterSchema } from './annotations.ts'
import { defineOperation, fileSchema } from './operation.ts'

export const exportAnnotations = defineOperation({
  route: 'GET /export',
  summary:
    'Give the annotations that a filter matches as a file, those that wait for approval too.',
  scope: 'review',
  hosted: true,
  input: filterSchema.extend({ format: z.enum(['json', 'csv', 'markdown']).default('json') }),
  output: fileSchema,
  async perform({ project, caller }, { format, ...filter }) {
    const annotations = (await project.store.listAnnotations(filter)).map((it) =>
      redactFor(it, audienceOf(caller)),
    )
    if (format === 'json')
      return new Blob([JSON.stringify({ annotations }, null, 2)], { type: 'application/json' })
    const { toCsv, toMarkdownDigest: toDigest } = await import('../team/export-formats.ts')
    return new Blob([(format === 'csv' ? toCsv : toDigest)(annotations)], {
      type: `text/${format};charset=utf-8`,
    })
  },
})
