import * as z from 'zod'
import { statusSchema } from '../../model/annotations/annotation.ts'
import { AGENT_EVENT_TYPES } from '../../model/runs/event.ts'
import { annotationItem, editItem } from '../../model/runs/item.ts'
import { workingOrder } from '../../model/runs/working-order.ts'
import {
  annotationsSchema,
  feedbackSchema,
  agentEventSchema,
} from '../../model/outputs/feedback.ts'
import { runItemSchema, runSchema } from '../../model/runs/run-schema.ts'
import { shorten } from '../../model/text.ts'
import * as edits from '../../server/operations/edits.ts'
import { listen } from '../../server/operations/live.ts'
import { listRuns } from '../../server/operations/runs.ts'
import { listAnnotations, withOriginsForOwner } from '../../server/operations/annotations.ts'
import { formatAnnotation, formatFeedback, formatAgentEvent } from '../terminal/format.ts'
import { defineTool, forAgent } from './tool.ts'

/** The default wait for feedback. It is under a minute, after which MCP clients abandon a call. */
const WAIT_SECONDS = 50

/** Patches are truncated to this length: MCP clients cut long responses, and an agent can read the file itself. */
const PATCH_CHARACTERS = 6000

const paging = {
  offset: z.int().nonnegative().default(0).describe('The nextOffset of the page before.'),
  limit: z.int().min(1).max(100).default(10),
}
const paged = { total: z.int(), nextOffset: z.int().nullable().describe('Null on the last page.') }

function pageOf(total: number, { offset, limit }: { offset: number; limit: number }) {
  return { total, nextOffset: offset + limit < total ? offset + limit : null }
}

export const readingTools = {
  read_feedback: defineTool({
    description:
      'Read what waits on you, in working order: requirements, design, code, then general, grouped by file. Annotations have the exact source position of the element that the person pointed at. Edits are changes that the person made to files by hand. Start here. What you deal with leaves the list, so call again with no offset.',
    input: z.object(paging),
    output: feedbackSchema.extend(paged),
    readOnly: true,
    async call(context, input) {
      const { annotations, edits: all, summary } = await edits.readFeedback.invoke(context, {})
      const items = workingOrder([...annotations.map(annotationItem), ...all.map(editItem)])
      const onPage = items.slice(input.offset, input.offset + input.limit)
      const value = {
        annotations: onPage.flatMap(({ annotation }) => (annotation ? forAgent(annotation) : [])),
        edits: onPage.flatMap(({ edit }) =>
          edit ? { ...edit, patch: shorten(edit.patch, PATCH_CHARACTERS) } : [],
        ),
        summary,
        ...pageOf(items.length, input),
      }
      // Handled feedback leaves the pending list and shifts the rest, so a paging offset only serves to read ahead.
      const rest =
        value.nextOffset === null
          ? ''
          : `\n\nThere is more. Deal with these and call again with no offset, or read ahead with offset ${value.nextOffset}.`
      return { value, text: formatFeedback(value) + rest, withPictures: value.annotations }
    },
  }),

  wait_for_feedback: defineTool({
    description:
      'Wait until the person acts, and get that event with the whole thread. Without "after" it returns the item that has waited longest, again and again until you reply to it or close it. While you wait, the page shows that you are listening. On a time-out the type is null: call again. Stop at "review.ended".',
    input: z.object({
      after: z.int().nonnegative().optional().describe('Return the next event past this seq.'),
      timeout: z.number().nonnegative().max(86_400).default(WAIT_SECONDS).describe('In seconds.'),
    }),
    output: agentEventSchema.extend({
      seq: z.int().nullable(),
      type: z.enum(AGENT_EVENT_TYPES).nullable(),
    }),
    readOnly: true,
    async call(context, input) {
      const event = await listen.invoke(context, input)
      if (!event)
        return { value: { seq: null, type: null, annotation: null }, text: 'Nothing happened.' }
      const annotation = event.annotation && forAgent(event.annotation)
      const value = { ...event, annotation }
      return { value, text: formatAgentEvent(value), withPictures: annotation ? [annotation] : [] }
    },
  }),

  list_annotations: defineTool({
    description:
      'List or count annotations of any status, with their threads, oldest first. For what is to be done, use read_feedback.',
    input: z.object({
      status: statusSchema.optional(),
      page: z.string().optional().describe('A path such as /cart.'),
      ...paging,
    }),
    output: z.object({ annotations: annotationsSchema, ...paged }),
    readOnly: true,
    async call(context, input) {
      const filter = { ...input, forAgent: 'true' }
      const { annotations, total } = await listAnnotations.invoke(context, filter)
      const traced = await withOriginsForOwner(context, annotations)
      const value = { annotations: traced.map(forAgent), ...pageOf(total, input) }
      const parts = [...value.annotations.map(formatAnnotation), `${total} in all.`]
      if (value.nextOffset !== null)
        parts.push(`There is more: call again with offset ${value.nextOffset}.`)
      return { value, text: parts.join('\n\n') }
    },
  }),

  list_runs: defineTool({
    description:
      "List the runs of Pinloop's own runner, oldest first, each with its branch, the path of its worktree and its items.",
    input: z.object(paging),
    output: z.object({
      runs: z.array(runSchema.extend({ items: z.array(runItemSchema.omit({ proof: true })) })),
      ...paged,
    }),
    readOnly: true,
    async call(context, input) {
      const all = (await listRuns.invoke(context, {})).runs
      const onPage = all.slice(input.offset, input.offset + input.limit).map((run) => ({
        ...run,
        items: run.items.map(({ proof: _proof, ...item }) => item),
      }))
      return { value: { runs: onPage, ...pageOf(all.length, input) } }
    },
  }),
}
