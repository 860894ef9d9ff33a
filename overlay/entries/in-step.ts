/** Runs in a page that the review shell shows beside another. */
import { followShell } from '../shell/runs/in-step.ts'

if (window !== top) followShell()
