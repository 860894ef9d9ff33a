import { createRoot } from 'react-dom/client'

const HOURS = { 'Monday to Friday': '9 to 18', Saturday: '10 to 16', Sunday: 'Closed' }

function Hours() {
  return (
    <main style={{ padding: 24 }}>
      <h1>Opening hours</h1>
      {Object.entries(HOURS).map(([days, hours]) => (
        <p key={days}>
          <strong>{days}</strong> {hours}
        </p>
      ))}
    </main>
  )
}

createRoot(document.getElementById('root')).render(<Hours />)
