import * as z from 'zod'

/** The state of sending one report to one destination (such as GitHub or Slack), or to triage. */
export const deliverySchema = z
  .object({
    /** A UUID that lets the receiver detect a duplicate request. */
    id: z.string(),
    destination: z.string(),
    annotationId: z.string(),
    /** `unsure` means that the report may have arrived, at a service that cannot detect duplicates. */
    state: z.enum(['waiting', 'done', 'failed', 'unsure']),
    attempts: z.int(),
    /** True while a request is in flight, or after one ended without a response. */
    isUnanswered: z.boolean(),
    dueAt: z.string(),
    error: z.string().nullable(),
    /** The issue in the tracker. `isNew` is true if this report created it. */
    issue: z.object({ id: z.string(), url: z.string(), isNew: z.boolean() }).nullable(),
    createdAt: z.string(),
  })
  .meta({ id: 'Delivery' })

export type Delivery = z.output<typeof deliverySchema>
export type Issue = NonNullable<Delivery['issue']>

export const TRIAGE = 'triage'

/** The error of a delivery whose report is unapproved. Such a delivery is retried when the report is approved. */
export const UNAPPROVED = 'The report waits for approval.'
