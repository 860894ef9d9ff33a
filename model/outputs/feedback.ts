/** Response schemas for annotations, edits and events, used in the OpenAPI document and by the MCP tools. */
import * as z from 'zod'
import {
  artifactSchema,
  authorSchema,
  newAnnotationSchema,
  statusSchema,
  type Annotation,
} from '../annotations/annotation.ts'
import { editSchema } from '../runs/edit.ts'
import { AGENT_EVENT_TYPES, type AgentEvent } from '../runs/event.ts'
import { originsSchema } from '../annotations/origins.ts'
import { targetSchema } from '../annotations/target.ts'
import { reporterSchema } from '../annotations/reporter.ts'
import { storedTriageSchema } from '../annotations/triage.ts'

export const clusterSchema = z.object({ id: z.string(), reports: z.int(), people: z.int() })

const text = z.string().nullable()
const authorshipFields = { author: authorSchema, approved: z.boolean(), createdAt: z.string() }

export const annotationSchema = z
  .object({
    id: z.string(),
    ...newAnnotationSchema.omit({ clientId: true, as: true }).shape,
    targets: z.array(targetSchema.extend({ origins: originsSchema.optional() })),
    picture: text,
    artifact: artifactSchema,
    status: statusSchema,
    waitingOn: z.enum(['agent', 'person']).nullable(),
    messages: z.array(z.object({ body: z.string(), ...authorshipFields })),
    ...authorshipFields,
    run: text,
    preview: text,
    cause: text,
    reporter: reporterSchema.optional(),
    triage: storedTriageSchema.optional(),
    cluster: clusterSchema.optional(),
    updatedAt: z.string(),
  })
  .meta({ id: 'Annotation' }) satisfies z.ZodType<Annotation>

export const annotationsSchema = z.array(annotationSchema)

export const feedbackSchema = z.object({
  annotations: annotationsSchema,
  edits: z.array(editSchema),
  summary: z.record(z.enum([...artifactSchema.options, 'total', 'items']), z.int()),
})

export const agentEventSchema = z.object({
  seq: z.int(),
  type: z.enum(AGENT_EVENT_TYPES),
  annotation: annotationSchema.nullable(),
  edit: editSchema.optional(),
}) satisfies z.ZodType<AgentEvent>

export const appliedSchema = z.object({ annotation: annotationSchema, files: z.array(z.string()) })

export const importedSchema = z.object({ imported: z.int(), skipped: z.int() })
export const seqSchema = z.object({ seq: z.int() })
