/**
 * Backtracking for the static evaluator. The source does not show which branch ran or which entry a loop was at, so an
 * evaluation is repeated with different choices until every combination has been tried.
 */
import { UnsureError } from '../unsure-error.ts'

const MAX_PASSES = 20_000
const MAX_STEPS = 1_000_000
const MAX_DEPTH = 120

/** Thrown to abandon one evaluation pass when the branch choices made so far contradict each other. */
const BACKTRACK = new Error('These choices lead nowhere.')

export function backtrack(): never {
  throw BACKTRACK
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

/** Calls `run` once per combination of branches that the analysed code may take. Returns all results but undefined. */
export function exploreChoices<Result>(run: (chooser: Chooser) => Result | undefined): Result[] {
  const results: Result[] = []
  /** The branch choices of the current evaluation pass, in the order in which they were made. */
  const choices: { index: number; count: number }[] = []
  let [passes, steps] = [0, 0]
  do {
    const chosen = new Map<string, number>()
    const activeSteps: (string | undefined)[] = []
    const chooser: Chooser = {
      choose(id, options) {
        const key = `${id} of ${options.length}`
        const position = chosen.get(key) ?? chosen.size
        chosen.set(key, position)
        const { index } = (choices[position] ??= { index: 0, count: options.length })
        return index < options.length ? (options[index] as (typeof options)[number]) : backtrack()
      },
      step(work, id) {
        if ((steps += 1) > MAX_STEPS || passes > MAX_PASSES)
          throw new UnsureError('There are too many ways in which the code could produce it.')
        if (activeSteps.length === MAX_DEPTH || (id !== undefined && activeSteps.includes(id)))
          backtrack()
        activeSteps.push(id)
        const value = work()
        activeSteps.pop()
        return value
      },
    }
    try {
      const result = run(chooser)
      if (result !== undefined) results.push(result)
    } catch (error) {
      if (error !== BACKTRACK) throw error
    }
    passes += 1
    let last = choices.at(-1)
    while (last && (last.index += 1) >= last.count) last = (choices.pop(), choices.at(-1))
  } while (choices.length > 0)
  return results
}
