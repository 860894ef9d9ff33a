import * as z from 'zod'
import type { AgentSettings } from '../../../model/config/agent.ts'
import { PinloopError } from '../../../model/error.ts'
import { usageSchema } from '../../../model/runs/task.ts'
import { shorten } from '../../../model/text.ts'
import type { AgentDriver } from '../agent.ts'
import { parseJson, toResult } from '../parse-result.ts'
import { exchangeLines, runAgentProcess } from '../agent-process.ts'

const reportSchema = z.object({ usage: usageSchema, outcome: z.unknown().optional() })

/** Creates a driver for a custom command, which reads a JSON `Task` on stdin and prints a `Result` as its last line. */
export function commandDriver(command: string[], { model }: AgentSettings): AgentDriver {
  return async (task, context) => {
    let lastLine = ''
    const onLine = (line: string): string[] => {
      if (line.trim()) lastLine = line.trim()
      const report = reportSchema.safeParse(parseJson(line)).data
      if (report) context.onSpent(report.usage, report.outcome !== undefined)
      return [line]
    }
    const input = JSON.stringify({ ...task, model })
    const failure = await runAgentProcess({ command }, context, exchangeLines(input, onLine))
    if (failure) throw new PinloopError('failed', failure)

    const answer = parseJson(lastLine)
    if (answer !== undefined) return toResult(answer)
    const actual = lastLine ? `was: ${shorten(lastLine, 200)}` : 'was empty.'
    throw new PinloopError(
      'failed',
      `The agent's last line of output must be a result in JSON, and ${actual}`,
    )
  }
}
