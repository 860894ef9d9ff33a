import { mkdtemp, rm } from 'node:fs/promises'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import type { AgentSettings } from '../../model/config/agent.ts'
import { PinloopError } from '../../model/error.ts'
import type { Usage } from '../../model/runs/task.ts'
import { AgentUnavailableError, type Agent, type AgentDriver } from './agent.ts'

type Limit = 'timeoutSeconds' | 'maxDollars' | 'maxTokens'

export function limitError(limit: Limit, settings: AgentSettings): PinloopError {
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

function exceededLimits(usage: Usage, { maxDollars, maxTokens }: AgentSettings): Limit[] {
  const exceeded: Limit[] = []
  if ((usage.dollars ?? 0) > (maxDollars ?? Infinity)) exceeded.push('maxDollars')
  if (usage.inputTokens + usage.outputTokens > (maxTokens ?? Infinity)) exceeded.push('maxTokens')
  return exceeded
}

/** Returns warnings about spending limits that a task did not enforce. The agent's work is paid for, so it is kept. */
function limitWarnings(usage: Usage | undefined, settings: AgentSettings): string[] {
  const unreported = [
    settings.maxDollars && usage?.dollars === undefined && 'maxDollars',
    settings.maxTokens && !usage?.inputTokens && 'maxTokens',
  ].filter(Boolean)
  const exceeded = usage ? exceededLimits(usage, settings) : []
  return [
    ...unreported.map((it) => `"agent.${it}" was not enforced: the agent gave no figure.`),
    ...exceeded.map((it) => `The task went past "agent.${it}" with its last step.`),
  ]
}

/**
 * Wraps a driver with the per-task time and spending limits. Some agents report usage only at the end of a task. If
 * that report exceeds a limit, the agent is given no more tasks.
 */
export function withLimits(name: string, driver: AgentDriver, settings: AgentSettings): Agent {
  let overrun: Limit | undefined
  return {
    name,
    async perform(task, environment) {
      if (overrun) {
        throw new AgentUnavailableError(
          `The task before went past "agent.${overrun}", so this one was not started. Raise that in pinloop.config.json, or run again.`,
        )
      }
      const tempFolder = await mkdtemp(join(tmpdir(), 'pinloop-agent-'))
      const limit = new AbortController()
      const onTimeout = (): void => limit.abort(limitError('timeoutSeconds', settings))
      const timer = setTimeout(onTimeout, settings.timeoutSeconds * 1000)
      let spent: Usage | undefined
      function onSpent(total: Usage, isFinal: boolean): void {
        spent = total
        const [exceeded] = exceededLimits(total, settings)
        if (exceeded && !isFinal) limit.abort(limitError(exceeded, settings))
      }
      try {
        const signal = AbortSignal.any([environment.signal, limit.signal])
        const result = await driver(task, { ...environment, signal, tempFolder, onSpent })
        overrun = spent && exceededLimits(spent, settings)[0]
        const summary = [result.summary, ...limitWarnings(spent, settings)].join('\n\n')
        return { ...result, summary }
      } catch (error) {
        if (environment.signal.aborted) throw new PinloopError('failed', 'The run was cancelled.')
        throw limit.signal.aborted ? limit.signal.reason : error
      } finally {
        clearTimeout(timer)
        if (spent) environment.onUsage(spent)
        await rm(tempFolder, { recursive: true, force: true })
      }
    },
  }
}
