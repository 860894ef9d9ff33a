/** The script that proof's browser runs in a page before any of the page's own. */
import { createProbe } from '../probe/probe.ts'
import { steadyClock, steadyRandom } from '../probe/steady-world.ts'

/** The runner writes the time in here. It is the same for every load of a run. */
declare const PROOF_TIME: number

steadyRandom()
const leap = steadyClock(PROOF_TIME)
if (window === top) Object.assign(window, { pinloopProbe: createProbe(leap) })
