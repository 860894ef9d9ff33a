import type * as definitions from '../operations/index.ts'
import type { InputOf, Operation, OutputOf } from '../operations/operation.ts'
import type * as queuedRuns from '../operations/queued-runs.ts'

type Names = Exclude<keyof typeof definitions, keyof typeof queuedRuns>

declare function typesOf<All extends Operation>(): {
  [It in All as It['route']]: { input: InputOf<It>; output: OutputOf<It> }
}

// The compiler writes an inferred type out in full, which keeps Node's global types out of the overlay's check.
const routes = typesOf<Extract<(typeof definitions)[Names], Operation>>()

/** Each route's input and output on a project with a checkout. The overlay imports this type as `#operations`. */
export type Routes = typeof routes
