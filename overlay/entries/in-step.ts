/** Runs in each page that the review shell shows side by side with another, to keep the two synchronized. */
import { followShell } from '../shell/runs/in-step.ts'

if (window !== top) followShell()
