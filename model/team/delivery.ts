import * as z from 'zod'

/** The state of sending one note to one outside service (such as GitHub or Slack), or to a model for assessment. */
export const deliverySchema = z
  .object({
    /** A UUID that lets the outside service to which a note is sent detect a duplicate request. */
    id: z.string(),
    destination: z.string(),
    annotationId: z.string(),
    /** `unsure` means that the note may have arrived, at an outside service that cannot detect duplicates. */
    state: z.enum(['waiting', 'done', 'failed', 'unsure']),
    attempts: z.int(),
    /** True while the request that sends the note is in flight, or after one ended without a response. */
    isUnanswered: z.boolean(),
    dueAt: z.string(),
    error: z.string().nullable(),
    /** The note's issue in an outside tracker such as GitHub. `isNew` is true if sending this note created it. */
    issue: z.object({ id: z.string(), url: z.string(), isNew: z.boolean() }).nullable(),
    createdAt: z.string(),
  })
  .meta({ id: 'Delivery' })

export type Delivery = z.output<typeof deliverySchema>
export type Issue = NonNullable<Delivery['issue']>

export const TRIAGE = 'triage'

/** The error for a note that is unapproved, so was not sent to an outside service. Approving it retries the send. */
export const UNAPPROVED = 'The report waits for approval.'
