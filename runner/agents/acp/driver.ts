import { Readable, Writable } from 'node:stream'
import * as acp from '@agentclientprotocol/sdk'
import { messageOf, PinloopError } from '../../../model/error.ts'
import { ACCESS, type Task } from '../../../model/runs/task.ts'
import {
  AgentUnavailableError,
  type AgentDriver,
  type AgentIdentity,
  type DriverContext,
} from '../agent.ts'
import { resultJsonSchema, extractResult } from '../parse-result.ts'
import { inlinePictures } from '../inline-pictures.ts'
import { runAgentProcess, type Pipes, type Program } from '../agent-process.ts'
import { classifyModelError } from '../model-errors.ts'
import { permissionResponse, isToolCallAllowed } from './permissions.ts'
import { createTranscript } from './transcript.ts'

const AUTHENTICATION_REQUIRED = -32_000

type AcpLaunch = Program & {
  /** The AI model to select over the Agent Client Protocol, for agents with no command-line option for it. */
  model?: string | undefined
}

/** Builds the prompt. The Agent Client Protocol has no option for an output schema, so the prompt text asks for it. */
async function buildPrompt(
  task: Task,
  context: DriverContext,
  acceptsImages: boolean,
): Promise<acp.ContentBlock[]> {
  const formatInstruction = `End your last message with the result as one JSON object, by this schema: ${JSON.stringify(resultJsonSchema(task.role))}`
  const pictures = acceptsImages ? await inlinePictures(task, context) : []
  return [
    { type: 'text', text: `${formatInstruction}\n\n${task.prompt}` },
    ...pictures.map((picture) => ({ type: 'image' as const, ...picture })),
  ]
}

/** Sends a task to an agent as the only prompt of a new conversation, and returns the agent's last message. */
function runTurn(
  task: Task,
  context: DriverContext,
  model: string | undefined,
  { stdin, stdout, log }: Pipes,
): Promise<string> {
  const { agent, client } = acp.methods
  const transcript = createTranscript(context, log)
  const stream = acp.ndJsonStream(
    Writable.toWeb(stdin),
    Readable.toWeb(stdout) as ReadableStream<Uint8Array>,
  )
  return acp
    .client({ name: 'pinloop' })
    .onNotification(client.session.update, ({ params }) => transcript.addUpdate(params.update))
    .onRequest(client.session.requestPermission, ({ params }) => {
      const toolCall = transcript.mergeToolCall(params.toolCall)
      const allows = isToolCallAllowed(toolCall, ACCESS[task.role], context.worktree)
      if (!allows) log(`\nRefused: ${toolCall.title}\n`)
      return permissionResponse(params, allows)
    })
    .connectWith(stream, async (peer) => {
      // Pinloop declares no client capabilities, so the agent cannot ask it for a terminal or for file access.
      const { agentCapabilities, protocolVersion } = await peer.request(agent.initialize, {
        protocolVersion: acp.PROTOCOL_VERSION,
        clientCapabilities: {},
      })
      if (protocolVersion !== acp.PROTOCOL_VERSION)
        throw new AgentUnavailableError(
          `The agent speaks version ${protocolVersion} of the protocol, and Pinloop ${acp.PROTOCOL_VERSION}. Update the older one.`,
        )
      const { sessionId, configOptions } = await peer.request(agent.session.new, {
        cwd: context.worktree,
        mcpServers: [],
      })
      if (model) {
        const configId = configOptions?.find(({ category }) => category === 'model')?.id
        if (!configId)
          throw new AgentUnavailableError(
            'This agent lets no model be chosen through the protocol. Name it among the arguments in "agent.acp".',
          )
        await peer.request(agent.session.setConfigOption, { sessionId, configId, value: model })
      }
      const acceptsImages = agentCapabilities?.promptCapabilities?.image === true
      const prompt = await buildPrompt(task, context, acceptsImages)
      const response = await peer.request(agent.session.prompt, { sessionId, prompt })
      const lastMessage = transcript.end(response)
      if (response.stopReason === 'end_turn') return lastMessage
      throw new PinloopError(
        'failed',
        `The agent stopped early (${response.stopReason}). Reword or split the note, and run again.`,
      )
    })
}

function toPinloopError(
  error: unknown,
  identity: AgentIdentity,
  failure: string | null,
): PinloopError {
  if (error instanceof PinloopError) return error
  if (!(error instanceof acp.RequestError))
    return new PinloopError('failed', failure ?? `${identity.title} failed: ${messageOf(error)}`)
  const { code, message, data } = error
  const details = data ? ` ${JSON.stringify(data)}` : ''
  const status = code === AUTHENTICATION_REQUIRED ? 401 : code
  return classifyModelError(identity, message + details, status)
}

/** Creates a driver for any agent that speaks the Agent Client Protocol (ACP) over stdio. */
export function acpDriver(
  identity: AgentIdentity,
  launchFor: (task: Task, context: DriverContext) => AcpLaunch | Promise<AcpLaunch>,
): AgentDriver {
  return async (task, context) => {
    const launch = await launchFor(task, context)
    let conversation = Promise.resolve('')
    const failure = await runAgentProcess(launch, context, (pipes) => {
      conversation = runTurn(task, context, launch.model, pipes)
      // The agent is killed when its turn ends or fails. A failure is rethrown below, when `conversation` is awaited.
      conversation.then(pipes.kill, pipes.kill)
    })
    const lastMessage = await conversation.catch((error: unknown) => {
      throw toPinloopError(error, identity, failure)
    })
    return extractResult(identity.title, lastMessage)
  }
}
