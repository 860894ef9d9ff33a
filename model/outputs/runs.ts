/** Response schemas for runs and previews. */
import * as z from 'zod'
import type { Proof } from '../proof/proof.ts'
import type { Run, ReviewResult } from '../runs/run.ts'
import type { Preview } from '../services/status.ts'
import { sourceSchema } from '../source.ts'
import { resultSchema, usageSchema } from '../runs/task.ts'

const string = z.string()
const text = string.nullable()
const strings = z.array(string)

const differences = z.array(
  z.object({ where: string, what: string, before: string, after: string }),
)

const proofSchema = z.object({
  verdict: z.enum(['changed', 'unchanged', 'broken', 'unverified']),
  reason: text,
  checks: z.array(
    z.object({
      name: string,
      status: z.enum(['passed', 'failed', 'failed-before']),
      output: string,
    }),
  ),
  elements: z.array(
    z.object({
      label: string,
      differences,
      pictures: z.object({ before: string, after: string }).nullable(),
    }),
  ),
  others: z.array(z.object({ label: string, source: sourceSchema.nullable(), differences })),
  otherCount: z.int(),
  consoleErrors: strings,
  seconds: z.number(),
}) satisfies z.ZodType<Proof>

const plannedSchema = z.object({ id: string, title: string })

export const runItemSchema = plannedSchema.extend({
  number: z.int(),
  outcome: z.enum([...resultSchema.shape.outcome.options, 'failed']),
  by: z.enum(['pinloop', 'agent']),
  summary: string,
  commit: text,
  state: z.enum(['open', 'accepted', 'dropped']),
  cause: text,
  seconds: z.number(),
  usage: usageSchema.nullable(),
  proof: proofSchema.nullable(),
})

export const runSchema = z
  .object({
    name: string,
    status: z.enum(['running', 'ready', 'accepted', 'discarded']),
    agent: string,
    branch: string,
    worktree: string,
    checkout: string,
    origin: string,
    base: string,
    tip: text,
    family: text,
    reads: z.int(),
    remaining: z.int(),
    error: text,
    progress: z.object({
      current: plannedSchema.extend({ startedAt: string, activity: string }).nullable(),
      next: z.array(plannedSchema),
    }),
    leftOut: strings,
    items: z.array(runItemSchema),
    createdAt: string,
  })
  .meta({ id: 'Run' }) satisfies z.ZodType<Run>

export const reviewResultSchema = runSchema
  .extend({ changed: strings, along: strings, commit: text, remarks: strings })
  .meta({ id: 'Verdict' }) satisfies z.ZodType<ReviewResult>

export const previewSchema = z
  .object({
    run: text,
    root: string,
    url: string,
    app: string,
    services: z.array(
      z.object({
        name: string,
        state: z.enum(['waiting', 'starting', 'up', 'done', 'remote', 'exited']),
        url: text,
        namedUrl: text,
        loopbackUrl: text,
        pid: z.int().nullable(),
      }),
    ),
  })
  .meta({ id: 'Preview' }) satisfies z.ZodType<Preview>
