/** The script that proof injects into each page that it loads, before the page's own scripts. */
import { createProbe } from '../probe/probe.ts'
import { steadyClock, steadyRandom } from '../probe/steady-world.ts'

/** The time at which the page's clock is frozen. The runner substitutes the same value for every load in a run. */
declare const PROOF_TIME: number

steadyRandom()
const leap = steadyClock(PROOF_TIME)
if (window === top) Object.assign(window, { pinloopProbe: createProbe(leap) })
