import * as z from 'zod'
import { PinloopError } from '../../model/error.ts'
import { usageSchema } from '../../model/task.ts'
import { shorten } from '../../model/text.ts'
import { parseJsonLine, toResult, type Agent } from './agent.ts'
import { runAgentProcess } from './process.ts'

/** Any program: a `Task` on its stdin, a `Result` on the last line of its stdout. */
export function commandAgent(command: string[], timeoutSeconds: number): Agent {
  return {
    name: 'Agent',
    async perform(task, workplace) {
      let lastLine = ''
      const onLine = (line: string): string[] => {
        if (line.trim()) lastLine = line.trim()
        return [line]
      }
      const input = JSON.stringify(task)
      const failure = await runAgentProcess({ command, input, timeoutSeconds, onLine }, workplace)
      if (failure) throw new PinloopError('failed', failure)

      const answer = parseJsonLine(lastLine)
      const usage = z.object({ usage: usageSchema }).safeParse(answer).data?.usage
      if (usage) workplace.onUsage(usage)
      if (answer !== undefined) return toResult(answer)
      const seen = lastLine ? `was: ${shorten(lastLine, 200)}` : 'was empty.'
      throw new PinloopError(
        'failed',
        `The agent's last line of output must be a result in JSON, and ${seen}`,
      )
    },
  }
}
