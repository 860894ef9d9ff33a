/**
 * Backtracking for the static evaluator. The source does not show which branch ran or which entry a loop was at, so an
 * evaluation is repeated with different choices until every combination has been tried.
 */
import { UnsureError } from '../unsure.ts'

const MAX_RUNS = 20_000
const MAX_STEPS = 1_000_000
const MAX_DEPTH = 120

/** Thrown to abandon one evaluation pass when the branch choices made so far contradict each other. */
const DEAD_END = new Error('These choices lead nowhere.')

export function deadEnd(): never {
  throw DEAD_END
}

export type Chooser = {
  /** Picks one of several possible branches. Within one evaluation pass, the same `id` gets the same choice. */
  choose: <Option>(id: string, options: readonly Option[]) => Option
  /**
   * Runs one evaluation step. The pass is abandoned if steps nest too deeply, or if a step runs inside another with the
   * same `id`, as the self-referencing `setItems([...items, item])` would cause.
   */
  step: <Value>(work: () => Value, id?: string) => Value
}

/** Calls `run` once for every combination of branch choices, and returns the results that are not undefined. */
export function alternativesOf<Result>(run: (chooser: Chooser) => Result | undefined): Result[] {
  const results: Result[] = []
  /** The branch choices of the current evaluation pass, in the order in which they were made. */
  const trail: { index: number; count: number }[] = []
  let [runs, steps] = [0, 0]
  do {
    const chosen = new Map<string, number>()
    const open: (string | undefined)[] = []
    const chooser: Chooser = {
      choose(id, options) {
        const key = `${id} of ${options.length}`
        const position = chosen.get(key) ?? chosen.size
        chosen.set(key, position)
        const { index } = (trail[position] ??= { index: 0, count: options.length })
        return index < options.length ? (options[index] as (typeof options)[number]) : deadEnd()
      },
      step(work, id) {
        if ((steps += 1) > MAX_STEPS || runs > MAX_RUNS)
          throw new UnsureError('There are too many ways in which the code could produce it.')
        if (open.length === MAX_DEPTH || (id !== undefined && open.includes(id))) deadEnd()
        open.push(id)
        const value = work()
        open.pop()
        return value
      },
    }
    try {
      const result = run(chooser)
      if (result !== undefined) results.push(result)
    } catch (error) {
      if (error !== DEAD_END) throw error
    }
    runs += 1
    let last = trail.at(-1)
    while (last && (last.index += 1) >= last.count) last = (trail.pop(), trail.at(-1))
  } while (trail.length > 0)
  return results
}
