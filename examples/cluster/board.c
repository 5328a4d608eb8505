// The cluster on an STM32F4, through ST's HAL: SPI1 on PA5 and PA7, CE on PA4 and INH on PB0.
#include "board.h"

#include "stm32f4xx_hal.h"

#define CE_PORT GPIOA
#define CE_PIN GPIO_PIN_4
#define INH_PORT GPIOB
#define INH_PIN GPIO_PIN_0

static SPI_HandleTypeDef lcd_spi = {
    .Instance = SPI1,
    .Init = {.Mode = SPI_MODE_MASTER,
             .Direction = SPI_DIRECTION_2LINES,
             .DataSize = SPI_DATASIZE_8BIT,
             .CLKPolarity = SPI_POLARITY_HIGH,
             .CLKPhase = SPI_PHASE_2EDGE,
             .NSS = SPI_NSS_SOFT,
             .BaudRatePrescaler = SPI_BAUDRATEPRESCALER_16, // 1 MHz from the 16 MHz of reset
             .FirstBit = SPI_FIRSTBIT_LSB},
};

static void set_enable(bool high) {
    HAL_GPIO_WritePin(CE_PORT, CE_PIN, high ? GPIO_PIN_SET : GPIO_PIN_RESET);
}

// The LC75805 has no output.
static uint8_t exchange(uint8_t byte) {
    HAL_SPI_Transmit(&lcd_spi, &byte, 1, HAL_MAX_DELAY);
    return 0;
}

const ccb_port_t board_lcd_port = {set_enable, exchange};

void HAL_SPI_MspInit(SPI_HandleTypeDef *spi) {
    UNUSED(spi);
    __HAL_RCC_SPI1_CLK_ENABLE();
    GPIO_InitTypeDef pins = {.Pin = GPIO_PIN_5 | GPIO_PIN_7,
                             .Mode = GPIO_MODE_AF_PP,
                             .Speed = GPIO_SPEED_FREQ_MEDIUM,
                             .Alternate = GPIO_AF5_SPI1};
    HAL_GPIO_Init(GPIOA, &pins);
}

void board_init(void) {
    HAL_Init();
    __HAL_RCC_GPIOA_CLK_ENABLE();
    __HAL_RCC_GPIOB_CLK_ENABLE();
    HAL_GPIO_Init(INH_PORT, &(GPIO_InitTypeDef){.Pin = INH_PIN, .Mode = GPIO_MODE_OUTPUT_PP});
    HAL_GPIO_Init(CE_PORT, &(GPIO_InitTypeDef){.Pin = CE_PIN, .Mode = GPIO_MODE_OUTPUT_PP});
    HAL_SPI_Init(&lcd_spi);
}

void board_release_inh(void) {
    HAL_Delay(1); // the chip wants 10 us after CE has fallen
    HAL_GPIO_WritePin(INH_PORT, INH_PIN, GPIO_PIN_SET);
}

void board_wait_until(uint32_t milliseconds) {
    while ((int32_t)(milliseconds - HAL_GetTick()) > 0)
        __WFI();
}
