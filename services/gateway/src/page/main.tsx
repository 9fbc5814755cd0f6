document.body.textContent = 'The records are at /v1/records.';
