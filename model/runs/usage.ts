import type { Usage } from './task.ts'

export function addUsage(sum: Usage | null, more: Usage): Usage {
  const dollars = more.dollars === undefined ? sum?.dollars : more.dollars + (sum?.dollars ?? 0)
  return {
    inputTokens: more.inputTokens + (sum?.inputTokens ?? 0),
    outputTokens: more.outputTokens + (sum?.outputTokens ?? 0),
    ...(dollars !== undefined && { dollars }),
  }
}
