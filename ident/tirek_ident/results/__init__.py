"""Result types. Each serves as the JSON document, the stored form and the OpenAPI schema."""
