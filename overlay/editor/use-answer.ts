import { useEffect, useState } from 'react'
import type { Client } from '../sync/client.ts'

/**
 * The server's answer to a question, asked again whenever `body` changes. The last answer stays until
 * the next one comes, and there is none while the server is out of reach.
 */
export function useAnswer<Answer>(
  client: Client | undefined,
  path: string,
  body: object | null,
  delay = 0,
): Answer | undefined {
  const [answer, setAnswer] = useState<Answer>()
  const json = body && JSON.stringify(body)
  useEffect(() => {
    if (!client || !json) return undefined
    let isCurrent = true
    const ask = async (): Promise<void> => {
      const given = await client
        .post<Answer>(path, JSON.parse(json) as object)
        .catch(() => undefined)
      if (isCurrent) setAnswer(given)
    }
    const timer = setTimeout(() => void ask(), delay)
    return () => {
      isCurrent = false
      clearTimeout(timer)
    }
  }, [client, path, json, delay])
  return json ? answer : undefined
}
