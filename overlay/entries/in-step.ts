/** Runs in each page that the review shell shows side by side with another, to keep the two synchronized. */
import { syncWithShell } from '../shell/runs/frame-sync.ts'

if (window !== top) syncWithShell()
