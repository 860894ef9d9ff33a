import { mkdtemp, rm } from 'node:fs/promises'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import type { AgentSettings } from '../../model/config/agent.ts'
import { PinloopError } from '../../model/error.ts'
import type { Usage } from '../../model/task.ts'
import { AgentUnavailableError, type Agent, type Driver } from './agent.ts'

type Limit = 'timeoutSeconds' | 'maxDollars' | 'maxTokens'

export function stoppedAt(limit: Limit, settings: AgentSettings): PinloopError {
  const value = settings[limit]
  const reached = {
    timeoutSeconds: `after ${value} s`,
    maxDollars: `at its limit of $${value}`,
    maxTokens: `at its limit of ${value} tokens`,
  }[limit]
  return new PinloopError(
    'failed',
    `The agent was stopped ${reached}. Raise "agent.${limit}" in pinloop.config.json to give it more.`,
  )
}

function limitsPassed(usage: Usage, { maxDollars, maxTokens }: AgentSettings): Limit[] {
  return [
    ...((usage.dollars ?? 0) > (maxDollars ?? Infinity) ? (['maxDollars'] as const) : []),
    ...(usage.inputTokens + usage.outputTokens > (maxTokens ?? Infinity)
      ? (['maxTokens'] as const)
      : []),
  ]
}

/**
 * Returns warnings for the task's summary about spending limits that could not be enforced. The task's result is still
 * used, since it has been paid for.
 */
function remarksOn(usage: Usage | undefined, settings: AgentSettings): string[] {
  const unreported = [
    settings.maxDollars && usage?.dollars === undefined && 'maxDollars',
    settings.maxTokens && !usage?.inputTokens && 'maxTokens',
  ].filter(Boolean)
  return [
    ...unreported.map((it) => `The agent reports nothing that "agent.${it}" could be held to.`),
    ...(usage ? limitsPassed(usage, settings) : []).map(
      (it) => `The task went past "agent.${it}" with its last step.`,
    ),
  ]
}

/**
 * Wraps a driver with the per-task time and spending limits. Some agents report usage only at the end of a task. If
 * that report exceeds a limit, the agent is given no more tasks.
 */
export function withLimits(name: string, driver: Driver, settings: AgentSettings): Agent {
  let overrun: Limit | undefined
  return {
    name,
    async perform(task, workplace) {
      if (overrun) {
        throw new AgentUnavailableError(
          `The task before went past "agent.${overrun}", so this one was not started. Raise that in pinloop.config.json, or run again.`,
        )
      }
      const limit = new AbortController()
      const timer = setTimeout(
        () => limit.abort(stoppedAt('timeoutSeconds', settings)),
        settings.timeoutSeconds * 1000,
      )
      const scratch = await mkdtemp(join(tmpdir(), 'pinloop-agent-'))
      let spent: Usage | undefined
      function onSpent(total: Usage, isFinal: boolean): void {
        spent = total
        const [passed] = limitsPassed(total, settings)
        if (passed && !isFinal) limit.abort(stoppedAt(passed, settings))
      }
      try {
        const signal = AbortSignal.any([workplace.signal, limit.signal])
        const result = await driver(task, { ...workplace, signal, scratch, onSpent })
        overrun = spent && limitsPassed(spent, settings)[0]
        return { ...result, summary: [result.summary, ...remarksOn(spent, settings)].join('\n\n') }
      } catch (error) {
        if (workplace.signal.aborted) throw new PinloopError('failed', 'The run was cancelled.')
        throw limit.signal.aborted ? limit.signal.reason : error
      } finally {
        clearTimeout(timer)
        if (spent) workplace.onUsage(spent)
        await rm(scratch, { recursive: true, force: true })
      }
    },
  }
}
