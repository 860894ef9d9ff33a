/** The script that proof injects into each page that it loads, before the page's own scripts. */
import { createProbe } from '../probe/probe.ts'
import { freezeClock, seedRandom } from '../probe/fake-clock-and-random.ts'

/** The time at which the page's clock is frozen. The runner substitutes the same value for every load in a run. */
declare const PROOF_TIME: number

seedRandom()
const advanceClock = freezeClock(PROOF_TIME)
if (window === top) Object.assign(window, { pinloopProbe: createProbe(advanceClock) })
