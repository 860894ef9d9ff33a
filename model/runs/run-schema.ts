/** The Zod schemas of a run, kept apart from `run.ts` so that the overlay can use that file without loading Zod. */
import * as z from 'zod'
import type { Proof } from '../proof/proof.ts'
import { sourceSchema } from '../source.ts'
import { resultSchema, usageSchema } from './task.ts'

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

export const runItemSchema = z.object({
  /** The annotation's id, `edit:` followed by a path, or `by-hand` for the user's edits in the worktree. */
  id: string,
  title: string,
  /** A number that increases across all runs. An annotation that is worked on twice has two numbered items. */
  number: z.int(),
  outcome: z.enum([...resultSchema.shape.outcome.options, 'failed']),
  /** Who made the change. `pinloop` means the built-in editor. */
  by: z.enum(['pinloop', 'agent']),
  /** The agent's summary, or why the task failed. */
  summary: string,
  commit: text,
  /** Whether the item awaits review, or was accepted or dropped. A dropped item's commit has left the run's branch. */
  state: z.enum(['open', 'accepted', 'dropped']),
  /** If an agent requested this item after finishing another, the id of that other item. */
  cause: text,
  seconds: z.number(),
  usage: usageSchema.nullable(),
  /** The proof of the item's change. Set for a change to code, unless the run was started with `--no-proof`. */
  proof: proofSchema.nullable(),
})

export const runSchema = z
  .object({
    name: string,
    /** `ready` means that the run has ended and waits to be accepted or discarded. */
    status: z.enum(['running', 'ready', 'accepted', 'discarded']),
    agent: string,
    branch: string,
    worktree: string,
    /** The checkout that the run started from, and into which it is accepted. */
    checkout: string,
    /** The branch that the checkout was on when the run started. */
    origin: string,
    /** The commit with a snapshot of the user's working tree, as the run last read it. */
    base: string,
    /** The run's last commit, recorded when the run is closed and its branch deleted. */
    tip: text,
    /** If the run is one of several alternative attempts at the same feedback (`--variants`), the name they share. */
    family: text,
    reads: z.int(),
    /** How many items were still waiting for an agent when the run ended. */
    remaining: z.int(),
    /** Why the run stopped early, if it did. */
    error: text,
    /** The current task, and the items queued after it from the latest read of the feedback. */
    progress: z.object({
      current: plannedSchema.extend({ startedAt: string, activity: string }).nullable(),
      next: z.array(plannedSchema),
    }),
    /** The untracked files that were too large to include in the run's snapshot of the working tree. */
    leftOut: strings,
    items: z.array(runItemSchema),
    createdAt: string,
  })
  .meta({ id: 'Run' })

/** The result of an accept, discard, undo or update: the run, and what happened to its items. */
export const reviewResultSchema = runSchema
  .extend({
    /** The ids of the items that were accepted, dropped or undone. */
    changed: strings,
    /** The ids of items that the user did not select, but that were included because of a dependency between items. */
    along: strings,
    /** The commit created by `accept --commit`. */
    commit: text,
    remarks: strings,
  })
  .meta({ id: 'Verdict' })
