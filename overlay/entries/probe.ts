/** The script that proof's browser runs in a page before any of the page's own. */
import { createProbe } from '../probe/probe.ts'
import { steadyRandom } from '../probe/steady-random.ts'

steadyRandom()
if (window === top) Object.assign(window, { pinloopProbe: createProbe() })
