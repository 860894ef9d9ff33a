import * as z from 'zod'

/** One report on its way to one destination, or to triage. */
export const deliverySchema = z
  .object({
    /** A UUID, by which the other side can tell a repeat. */
    id: z.string(),
    destination: z.string(),
    annotationId: z.string(),
    /** `unsure` may have arrived, at a service that cannot tell a repeat. */
    state: z.enum(['waiting', 'done', 'failed', 'unsure']),
    attempts: z.int(),
    /** A request is under way, or ended with no answer. */
    isUnanswered: z.boolean(),
    dueAt: z.string(),
    error: z.string().nullable(),
    /** The tracker's issue, and whether this report made it. */
    issue: z.object({ id: z.string(), url: z.string(), isNew: z.boolean() }).nullable(),
    createdAt: z.string(),
  })
  .meta({ id: 'Delivery' })

export type Delivery = z.output<typeof deliverySchema>
export type Issue = NonNullable<Delivery['issue']>

export const TRIAGE = 'triage'

/** A delivery that failed with this goes out at its report's next approval. */
export const UNAPPROVED = 'The report waits for approval.'
