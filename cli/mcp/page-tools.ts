import * as z from 'zod'
import { annotationSchema, seqSchema } from '../../model/outputs/feedback.ts'
import { PAGE_TOOLS, pageElementsSchema } from '../../model/annotations/page-tools.ts'
import { validate } from '../../model/validate.ts'
import { reloadPages, addRemark } from '../../server/operations/live.ts'
import { callPage } from '../../server/operations/page-calls.ts'
import { defineTool, forAgent } from './tool.ts'

const page = z
  .string()
  .optional()
  .describe('Where several pages are open, the path of the one that is meant.')

export const pageTools = {
  tell_page: defineTool({
    description:
      'Show a line of progress in the open pages, or reload them where hot updates do not show your change.',
    input: z
      .object({ remark: z.string().optional(), reload: z.boolean().optional() })
      .refine((it) => it.remark !== undefined || it.reload, 'takes a "remark" or "reload"'),
    output: seqSchema,
    async call(context, { remark: text, reload }) {
      const remarked = text === undefined ? undefined : await addRemark.invoke(context, { text })
      return { value: remarked && !reload ? remarked : await reloadPages.invoke(context, {}) }
    },
  }),

  list_elements: defineTool({
    description: PAGE_TOOLS.list_elements.description,
    input: PAGE_TOOLS.list_elements.input.extend({ page }),
    output: pageElementsSchema,
    readOnly: true,
    async call(context, { page: path, ...input }) {
      const answer = await callPage.invoke(context, { tool: 'list_elements', input, page: path })
      return { value: validate(pageElementsSchema, answer) }
    },
  }),

  add_annotation: defineTool({
    description: PAGE_TOOLS.add_annotation.description,
    input: PAGE_TOOLS.add_annotation.input.safeExtend({ page }),
    output: z.object(annotationSchema.shape),
    async call(context, { page: path, ...input }) {
      const answer = await callPage.invoke(context, { tool: 'add_annotation', input, page: path })
      const value = forAgent(validate(annotationSchema, answer))
      return { value, text: `Added ${value.id}. It waits for the person's approval.` }
    },
  }),
}
